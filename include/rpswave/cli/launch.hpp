#pragma once

#include "rpswave/analysis/warnings.hpp"
#include "rpswave/cli/command.hpp"
#include "rpswave/cluster/job.hpp"
#include "rpswave/cluster/lockstep.hpp"
#include "rpswave/measure/table.hpp"
#include "rpswave/support/warning.hpp"

// What the commands that run on all ranks have in common.
namespace rpswave {

/// Starts MPI, runs `body` on every rank, and reports a failure once.
ExitStatus run_parallel(const std::function<ExitStatus(Job&)>& body);

using LatticeBody = std::function<ExitStatus(Job&, const Arguments&)>;

/// The same for each lattice of a sweep of `cells` in turn, until one is not done.
ExitStatus run_on_each_lattice(const Arguments& arguments, const LatticeBody& body);

/// The same within a job that has begun. Every rank gets the root's status.
ExitStatus for_each_lattice(Job& job, const Arguments& arguments, const LatticeBody& body);

/// Obeys RPSWAVE_ISA.
void choose_instruction_set();

/// Runs `prepare` on the root, which must set the job's settings, its header and its output.
/// Then every rank has the settings and the method, and has checked that its node has the memory.
void open_job(Job& job, const std::function<void()>& prepare);

/// The lock on an output, or an InputError if it cannot be written.
std::unique_ptr<LockedOutput> lock_output(const std::string& output);

/// The same for an output that must be new, unless the user has allowed overwriting.
std::unique_ptr<LockedOutput> lock_new_output(const Arguments& arguments);

/// Refuses a job that needs more memory on each rank than this node has. Not collective.
void require_memory(Job& job, double bytes);

/// From the settings' time limit, or else the SLURM job's. `bytes` remain to be written after it.
Deadline deadline_of(const Settings& settings, double bytes);

/// Runs `write` on every rank, with progress shown and the signals and the time limit obeyed.
Tables write_in_lockstep(const Job& job, const std::function<Tables(Lockstep&)>& write);

/// Describes the result that the root has just written, with the warnings not `said` before.
void print_result(const Job& job, const Tables& tables, const std::vector<Advice>& said = {});

/// Ends the last screen of a job that is complete.
void print_next_step(const Job& job, const Tables& tables);

}  // namespace rpswave
