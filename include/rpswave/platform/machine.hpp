#pragma once

#include <string>

// What the operating system, the MPI launcher and SLURM can tell us.
namespace rpswave {

/// Empty if it is not set.
std::string environment(const char* name);

std::string host_name();

/// One run of a SLURM job. A job that is requeued keeps its name, and counts its runs.
struct JobRun {
    std::string job = "-";  ///< outside SLURM
    long restarts = 0;

    static JobRun of_this_process();
    bool follows(const JobRun& other) const {
        return job != "-" && job == other.job && restarts > other.restarts;
    }
};

/// Whether an MPI launcher started this process as another rank than 0. Needs no MPI.
bool launched_as_follower();

/// How many tasks the launcher says that it started together with this one.
long launched_tasks();

/// Bytes that each of so many ranks on this node can have.
double memory_per_rank(int ranks_on_node);

/// What gives each of them more, as "raise --mem-per-cpu".
std::string way_to_more_memory(int ranks_on_node);

/// Seconds until the SLURM job that we are in ends; infinite outside one.
double slurm_seconds_left();

/// Whether what we write to standard error reaches a terminal, also through mpirun.
bool errors_reach_terminal();

}  // namespace rpswave
