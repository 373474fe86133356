#include "rpswave/cli/launch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/mpi/collectives.hpp>
#include <boost/mpi/environment.hpp>
#include <boost/serialization/string.hpp>
#include <optional>
#include <thread>

#include "rpswave/analysis/next_step.hpp"
#include "rpswave/analysis/report.hpp"
#include "rpswave/cli/given_settings.hpp"
#include "rpswave/cli/progress.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/platform/machine.hpp"
#include "rpswave/random/instruction_set.hpp"
#include "rpswave/store/disk.hpp"
#include "rpswave/store/lone_tasks.hpp"
#include "rpswave/support/units.hpp"
#include "rpswave/support/version.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

/// Defaults for Open MPI; a variable that the user has set wins.
void tune_open_mpi() {
    // We use no shared file pointers, and each way to keep them makes files at every open. Open MPI
    // needs one on its list. This one stays off the shared disk, and stands down on several nodes.
    ::setenv("OMPI_MCA_sharedfp", "sm", 0);
    // Its default of 32 MB or more would be most of a rank's memory.
    ::setenv("OMPI_MCA_io_ompio_bytes_per_agg", "4194304", 0);
    const std::array launcher_marks{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_FD"};
    if (std::all_of(launcher_marks.begin(), launcher_marks.end(),
                    [](const char* name) { return environment(name).empty(); })) {
        // On its own a process needs no daemon and no search for a network.
        ::setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        // Such processes would share one folder, and remove it from under each other.
        std::error_code unknown;
        const auto own_folder = fs::temp_directory_path(unknown) / ("rpswave-" + unique_token());
        if (!unknown) {
            ::setenv("OMPI_MCA_orte_top_session_dir", own_folder.c_str(), 0);
        }
        ::setenv("OMPI_MCA_pml", "ob1", 0);
        ::setenv("OMPI_MCA_btl", "self", 0);
    }
}

int ranks_on_this_node = 1;

/// Under a launcher that MPI does not understand, every task believes that it is the only one.
std::unique_ptr<LockedOutput> lock_output_as_lone_task(const std::string& output) {
    const std::string cause = fmt::format(
        "the launcher started {} tasks, but MPI did not join them, so each is a lone rank. Use the "
        "mpirun of the MPI that rpswave was built with, or srun --mpi=pmix (`srun --mpi=list` "
        "shows the choices; the job scripts take it from site.sh)",
        launched_tasks());
    const std::string launch = environment("SLURM_JOB_ID") + "." + environment("SLURM_STEP_ID");
    if (other_tasks_want(OutputPaths(output).folder, launch)) {
        throw InputError(cause);
    }
    try {
        auto locked_output = std::make_unique<LockedOutput>(output);
        print_warning(cause);
        return locked_output;
    } catch (const OutputTaken&) {
        throw InputError(cause);
    }
}

/// Under srun, a rank can leave MPI_Init well before another. Open MPI crashes on a message that
/// comes that early: in about one start of 200 on a busy machine.
void let_slow_ranks_start(const mpi::communicator& world) {
    if (world.size() > 1 && !environment("SLURM_STEP_ID").empty()) {
        std::this_thread::sleep_for(std::chrono::milliseconds(300));
    }
}

void count_ranks_on_node(const mpi::communicator& world) {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    ranks_on_this_node = mpi::communicator(node, mpi::comm_take_ownership).size();
}

/// What one node alone may have wrong.
void check_every_node(const mpi::communicator& world) {
    const std::string own = fmt::format("{} ({})", program_version, program_commit);
    std::string of_root = own;
    mpi::broadcast(world, of_root, root_rank);
    together(world, [&] {
        if (own != of_root) {
            throw InputError(fmt::format(
                "this rpswave is {}, and that of rank 0 is {}; give every node the same one", own,
                of_root));
        }
        choose_instruction_set();
    });
}

}  // namespace

void choose_instruction_set() {
    if (const std::string name = environment("RPSWAVE_ISA"); !name.empty()) {
        use_instruction_set(name);
    }
}

ExitStatus run_parallel(const std::function<ExitStatus(Job&)>& body) {
    catch_stop_signals();
    tune_open_mpi();
    h5::start_library();
    const mpi::environment library(mpi::threading::funneled, false);
    Job job;
    let_slow_ranks_start(job.world);
    count_ranks_on_node(job.world);
    int status = done;
    try {
        or_abort(job.world, [&] {
            check_every_node(job.world);
            status = body(job);
        });
    } catch (const SharedFailure& failure) {
        if (job.is_root()) {
            fmt::print(stderr, "rpswave: {}{}\n",
                       failure.status() == stopped_early ? "" : "error: ", failure.what());
        }
        status = failure.status();
    }
    // The launcher kills the root as soon as any rank leaves with a status, so it finishes first.
    job.locked_output.reset();
    std::fflush(stdout);
    mpi::broadcast(job.world, status, root_rank);
    return static_cast<ExitStatus>(status);
}

ExitStatus for_each_lattice(Job& job, const Arguments& arguments, const LatticeBody& body) {
    std::vector<Arguments> parts;
    on_root(job.world, [&] { parts = split_by_cells(arguments); });
    std::size_t count = parts.size();
    mpi::broadcast(job.world, count, root_rank);
    parts.resize(count, arguments);  // only the root reads them
    for (const Arguments& part : parts) {
        int status = body(job, part);
        job.locked_output.reset();
        mpi::broadcast(job.world, status, root_rank);
        if (status != done) {
            return static_cast<ExitStatus>(status);
        }
    }
    return done;
}

ExitStatus run_on_each_lattice(const Arguments& arguments, const LatticeBody& body) {
    return run_parallel([&](Job& job) { return for_each_lattice(job, arguments, body); });
}

void open_job(Job& job, const std::function<void()>& prepare) {
    on_root(job.world, prepare);
    std::string method(job.header.method->name);
    mpi::broadcast(job.world, method, root_rank);
    mpi::broadcast(job.world, job.header.config, root_rank);
    std::vector<Entry> plans = job.is_root() && !job.settings.plans.empty()
                                   ? plan_entries(job.settings)
                                   : std::vector<Entry>{};
    mpi::broadcast(job.world, plans, root_rank);
    if (!job.is_root()) {
        job.header.method = method_named(method);

        job.settings = job.header.settings();

        for (const Entry& entry : plans) {
            job.settings.plans[entry.point] = plan_of(entry);
        }
    }
    mpi::broadcast(job.world, job.rank_bytes, root_rank);
    together(job.world, [&] { require_memory(job, job.rank_bytes); });
}

std::unique_ptr<LockedOutput> lock_output(const std::string& output) {
    if (std::error_code unknown; fs::is_directory(output, unknown) || output.ends_with('/')) {
        throw InputError(fmt::format("'{}' is a folder; give -o the name of a file", output));
    }
    const bool lone = mpi::communicator().size() == 1 && launched_tasks() > 1;
    return lone ? lock_output_as_lone_task(output) : std::make_unique<LockedOutput>(output);
}

std::unique_ptr<LockedOutput> lock_new_output(const Arguments& arguments) {
    auto locked_output = lock_output(arguments.output());
    const OutputPaths& paths = locked_output->paths();
    if (!paths.checkpoints().empty()) {
        throw InputError(fmt::format(
            "'{}' holds the checkpoints of an unfinished job; finish it, or choose another output",
            paths.folder.string()));
    }
    if (!fs::exists(paths.result)) {
        return locked_output;
    }
    for (const auto& input : arguments.files) {
        if (std::error_code absent; fs::equivalent(input, paths.result, absent)) {
            throw InputError(fmt::format("'{}' is also an input; choose another output", input));
        }
    }
    if (!arguments.has("overwrite")) {
        throw InputError(fmt::format("'{}' exists; choose another output, or add --overwrite",
                                     arguments.output()));
    }
    open_ours(paths.result);
    return locked_output;
}

void require_memory(Job& job, double bytes) {
    job.rank_bytes = bytes;
    if (const double available = memory_per_rank(ranks_on_this_node); bytes > available) {
        throw InputError(
            fmt::format("each rank needs about {} of memory, and this node has {} for each of its "
                        "{}; {}, or use fewer cells or samples",
                        format_bytes(bytes), format_bytes(available), ranks_on_this_node,
                        way_to_more_memory(ranks_on_this_node)));
    }
}

Deadline deadline_of(const Settings& settings, double bytes) {
    return {settings.time_limit ? *settings.time_limit : process_seconds() + slurm_seconds_left(),
            bytes};
}

Tables write_in_lockstep(const Job& job, const std::function<Tables(Lockstep&)>& write) {
    std::optional<ProgressLine> line;
    if (job.is_root()) {
        line.emplace(*job.locked_output);
    }
    Lockstep lockstep(job.world,
                      job.is_root() ? deadline_of(job.settings, 0) : Deadline(infinity, 0),
                      [&](double share) { line->show_share(share); });
    return write(lockstep);
}

void print_result(const Job& job, const Tables& tables, const std::vector<Advice>& said) {
    fmt::print("{}", describe_result(job.settings, tables, screenful));
    std::fflush(stdout);
    for (const Advice& warning : warnings_of(job.settings, tables)) {
        if (std::ranges::find(said, warning.key, &Advice::key) == said.end()) {
            print_warning(warning.text);
        }
    }
}

void print_next_step(const Job& job, const Tables& tables) {
    const std::string file = job.locked_output->paths().result.string();
    fmt::print(stderr, "The result is in '{}'.\n", file);
    // With the table, since a launcher does not keep the order of two streams.
    if (const auto shards = job.settings.shard.count; shards > 1 && job.header.method->resumes) {
        fmt::print("When all {} shards have ended, join them with rpswave merge.\n", shards);
    }
    fmt::print("Next: {}\n", next_command(job.settings, tables, file));
}

}  // namespace rpswave
