// `run` and the searches, which differ only in their remaining work.
#include <fmt/format.h>

#include <boost/mpi/collectives.hpp>
#include <optional>
#include <set>

#include "rpswave/analysis/advice.hpp"
#include "rpswave/analysis/next_step.hpp"
#include "rpswave/analysis/report.hpp"
#include "rpswave/analysis/warnings.hpp"
#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/given_settings.hpp"
#include "rpswave/cli/launch.hpp"
#include "rpswave/cli/progress.hpp"
#include "rpswave/cluster/checkpoint.hpp"
#include "rpswave/cluster/result_writer.hpp"
#include "rpswave/config/start_advice.hpp"
#include "rpswave/platform/machine.hpp"
#include "rpswave/random/instruction_set.hpp"
#include "rpswave/schedule/calibration.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/schedule/hints.hpp"
#include "rpswave/schedule/preparation.hpp"
#include "rpswave/store/disk.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/store/resume_rules.hpp"
#include "rpswave/store/user_additions.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

/// Before any work, a result that cannot fit is a matter of the settings.
void require_room_for_result(const std::filesystem::path& folder, double bytes) try {
    require_space(folder, bytes);
} catch (const StorageError& error) {
    throw InputError(error.what());
}

/// The root's side of the command.
class RootSide {
public:
    RootSide(Job& job, const Arguments& arguments) : job_(job) {
        job.settings = settings_of(arguments);
        const bool searching = job.settings.searches();
        job.locked_output = lock_output(arguments.output());
        prepare_points(job.settings, deadline_of(job.settings, 0));
        // Whoever names the engine, even as auto, wants it chosen anew.
        const bool follows_file =
            !arguments.files.empty() && !arguments.settings.contains("engine");
        const bool up_to_date = continue_saved_work(*job.locked_output, job.settings,
                                                    follows_file ? arguments.files[0] : "");
        // Only now are the plans known: a file keeps those that it has.
        if (searching) {
            job.settings.search()->check(job.settings);
        }
        const double points = expected_points(job.settings);
        require_memory(job, working_bytes(job.settings, points));
        job.header = header_for(job.settings);

        const double bytes = result_bytes(job.settings, points);
        display_.emplace(*job.locked_output, searching, job.ranks());
        leader_.emplace(
            Leader{{job.settings, job.locked_output->saved()},
                   deadline_of(job.settings, bytes),
                   [this](const StageProgress& progress) { display_->show(progress); }});
        simulates_ = !leader_->remaining.next().empty();
        has_work_ = !up_to_date || simulates_;
        if (has_work_) {
            require_room_for_result(job.locked_output->paths().folder, bytes);
            check_user_additions(job.locked_output->earlier_results());
        }
    }

    Leader* leader() { return &*leader_; }
    bool has_work() const { return has_work_; }
    /// A job that only writes the result ignores its limit, as the next would get no further.
    WritingLimits writing_limits() const {
        return {.end = simulates_ ? leader_->deadline.limit() : infinity};
    }

    void introduce() {
        RemainingWork& remaining = leader_->remaining;
        fmt::print(stderr, "{}", job_.settings.description());
        const std::uint64_t before = remaining.saved().realisations();
        fmt::print(stderr, "{} to do{}{}, on {} with the engine {} ({}).\n",
                   counted(remaining.missing(), "realisation"),
                   remaining.searching() ? " in the next stage" : "",
                   before > 0 ? fmt::format(" and {} saved", before) : "",
                   counted(job_.ranks(), "rank"), job_.settings.engine_names(" or "),
                   current_instruction_set());
        fmt::print(stderr, "{}",
                   speed_hints(job_.settings, job_.settings.largest_of_each_engine().back(),
                               static_cast<double>(remaining.missing_packs()),
                               static_cast<double>(job_.ranks())));
        if (remaining.searching() && before == 0 && job_.ranks() > 1) {
            fmt::print(stderr, "{}",
                       idle_ranks_hint(Forecast(job_.settings, estimated_pack_seconds),
                                       static_cast<double>(job_.ranks())));
        }
        advised_ = sampling_advice(job_.settings, remaining.points());
        // A search will steer round slow points.
        std::erase_if(advised_, [&](const Advice& advice) {
            return remaining.searching() && advice.key != "aliased" && advice.key != "tied_packs";
        });
        std::ranges::copy(start_advice(job_.settings), std::back_inserter(advised_));
        std::ranges::copy(job_.settings.kind->checks->advise(job_.settings, {}),
                          std::back_inserter(advised_));
        for (const Advice& advice : advised_) {
            print_warning(advice.text);
        }
    }

    void end_simulation() { display_->close(); }

    ExitStatus conclude(const Tables& tables) {
        print_result(job_, tables, advised_);
        if (leader_->remaining.next().empty()) {
            print_next_step(job_, tables);
            return done;
        }
        fmt::print(stderr,
                   "Stopped early with {} saved. Run the same command to go on, or:\n  {}\n",
                   counted(leader_->remaining.saved().realisations(), "realisation"),
                   going_on(*job_.header.method, job_.locked_output->paths().result.string()));
        return stopped_early;
    }

    ExitStatus leave_checkpoints() {
        if (leader_->remaining.next().empty()) {
            return done;
        }
        fmt::print(stderr,
                   "Stopped early with {} saved. No result was written; the work is in '{}'. Run "
                   "the same command to go on.\n",
                   counted(leader_->remaining.saved().realisations(), "realisation"),
                   job_.locked_output->paths().folder.string());
        return stopped_early;
    }

private:
    Job& job_;
    std::optional<ProgressDisplay> display_;
    std::optional<Leader> leader_;
    bool has_work_ = false;
    bool simulates_ = false;
    std::vector<Advice> advised_;
};

/// What is done with a lattice.
enum class Steps { simulate, write, both };

ExitStatus run_lattice(Job& job, const Arguments& arguments, Steps steps) {
    std::optional<RootSide> root;
    open_job(job, [&] { root.emplace(job, arguments); });
    const SavedWork none;
    verify_saved_work(job, root ? job.locked_output->saved() : none);
    bool has_work = root && root->has_work();
    mpi::broadcast(job.world, has_work, root_rank);
    if (!has_work && steps == Steps::simulate) {
        return done;
    }
    if (!has_work) {
        on_root(job.world, [] { fmt::print(stderr, "Nothing to do: the file is complete.\n"); });
        return root ? root->conclude(read_tables(open_ours(arguments.output()))) : done;
    }
    if (steps != Steps::write) {
        on_root(job.world, [&] { root->introduce(); });
        save_settings(job);
        run_ensemble(job, root ? root->leader() : nullptr);
    }
    bool writes = false;
    on_root(job.world, [&] {
        root->end_simulation();
        writes = steps != Steps::simulate &&
                 (job.settings.partial_result || root->leader()->remaining.next().empty());
        if (steps == Steps::write) {
            job.locked_output->keep_checkpoints();
        }
    });
    mpi::broadcast(job.world, writes, root_rank);
    if (!writes) {
        return root ? root->leave_checkpoints() : done;
    }
    const Tables tables = write_result(job, root ? &root->leader()->remaining : nullptr,
                                       root ? root->writing_limits() : WritingLimits{});
    return root ? root->conclude(tables) : done;
}

/// A workflow manager deletes every file of a job that stopped, even a complete one. So none is
/// written until all can be, and their checkpoints stay until all are.
ExitStatus run_lattices_as_one(Job& job, const Arguments& given) {
    ExitStatus status = for_each_lattice(job, given, [&](Job&, const Arguments& part) {
        return run_lattice(job, part, Steps::simulate);
    });
    std::vector<std::unique_ptr<LockedOutput>> written;
    if (status == done) {
        status = for_each_lattice(job, given, [&](Job&, const Arguments& part) {
            const ExitStatus of_part = run_lattice(job, part, Steps::write);
            written.push_back(std::move(job.locked_output));
            return of_part;
        });
    }
    if (status == done) {
        on_root(job.world,
                [&] { std::ranges::for_each(written, &LockedOutput::remove_checkpoints); });
    }
    return status;
}

}  // namespace

ExitStatus ensemble_command(const Arguments& given) {
    return run_parallel([&](Job& job) {
        bool as_one = false;
        on_root(job.world, [&] {
            const auto parts = split_by_cells(given);
            as_one = parts.size() > 1 && !settings_of(parts.front()).partial_result;
        });
        mpi::broadcast(job.world, as_one, root_rank);
        if (as_one) {
            return run_lattices_as_one(job, given);
        }
        return for_each_lattice(job, given, [&](Job&, const Arguments& part) {
            return run_lattice(job, part, Steps::both);
        });
    });
}

}  // namespace rpswave
