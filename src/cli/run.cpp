// `run` and `mustar`, which differ only in their agenda.
#include <fmt/format.h>

#include <boost/mpi/collectives.hpp>
#include <set>

#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/continuation.hpp"
#include "rpswave/cli/launch.hpp"
#include "rpswave/cli/machine.hpp"
#include "rpswave/cli/progress.hpp"
#include "rpswave/cli/report.hpp"
#include "rpswave/cluster/checkpoint.hpp"
#include "rpswave/cluster/consolidation.hpp"
#include "rpswave/random/instruction_set.hpp"
#include "rpswave/store/disk.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/study/advice.hpp"
#include "rpswave/study/cost.hpp"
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
        const bool searching = arguments.command == "mustar";
        job.header.command = arguments.command;
        job.settings = settings_of(arguments);
        const double points = expected_points(job.settings, searching);
        require_memory(working_bytes(job.settings, points));
        job.journal = open_journal(arguments.output());
        const bool up_to_date = continue_saved_work(*job.journal, arguments.command, job.settings);

        const double bytes = result_bytes(job.settings, points);
        display_.emplace(*job.journal, searching);
        leader_.emplace(
            Leader{{job.settings, job.header, job.journal->ledger()},
                   deadline_of(job.settings, bytes),
                   [this](const StageProgress& progress) { display_->show(progress); }});
        has_work_ = !up_to_date || !leader_->agenda.next().empty();
        if (has_work_) {
            require_room_for_result(job.journal->paths().folder, bytes);
        }
    }

    Leader* leader() { return &*leader_; }
    bool has_work() const { return has_work_; }

    void introduce() {
        Agenda& agenda = leader_->agenda;
        fmt::print(stderr, "{}", describe_model(job_.settings, agenda.searching()));
        const std::uint64_t saved = agenda.ledger().realisations();
        const bool pairs = job_.settings.engine == EngineKind::pairs;
        fmt::print(stderr, "{} to do{}{}, on {} with the engine {}.\n",
                   counted(agenda.missing(), "realisation"),
                   agenda.searching() ? " in the next stage" : "",
                   saved > 0 ? fmt::format(" and {} saved", saved) : "",
                   counted(job_.ranks(), "rank"),
                   pairs ? "pairs (" + current_instruction_set() + ")" : "direct");
        advise(sampling_advice(job_.settings, agenda.points()));
    }

    void end_simulation() { display_->close(); }

    ExitStatus conclude(const Tables& tables) {
        print_result(job_, tables);
        advise(sampling_advice(job_.settings, tables.points));
        if (leader_->agenda.next().empty()) {
            return done;
        }
        fmt::print(stderr, "Stopped early with {} saved. Run the same command to go on.\n",
                   counted(leader_->agenda.ledger().realisations(), "realisation"));
        return stopped_early;
    }

private:
    /// First from theory and later from the measurements, but never the same advice twice.
    void advise(const std::vector<Advice>& advice) {
        for (const auto& [key, text] : advice) {
            if (advised_.insert(key).second) {
                print_warning(text);
            }
        }
    }

    Job& job_;
    std::optional<ProgressDisplay> display_;
    std::optional<Leader> leader_;
    bool has_work_ = false;
    std::set<std::string> advised_;
};

}  // namespace

ExitStatus ensemble_command(const Arguments& arguments) {
    return run_parallel([&](Job& job) {
        std::optional<RootSide> root;
        open_job(job, [&] { root.emplace(job, arguments); });
        const Ledger none;
        verify_saved_work(job, root ? job.journal->ledger() : none);
        bool has_work = root && root->has_work();
        mpi::broadcast(job.world, has_work, root_rank);
        if (!has_work) {
            on_root(job.world,
                    [] { fmt::print(stderr, "Nothing to do: the file is complete.\n"); });
            return root ? root->conclude(read_tables(open_ours(arguments.output()))) : done;
        }
        on_root(job.world, [&] { root->introduce(); });
        save_settings(job);
        run_ensemble(job, root ? root->leader() : nullptr);
        on_root(job.world, [&] { root->end_simulation(); });
        const Tables tables = consolidate(job, root ? &root->leader()->agenda : nullptr);
        return root ? root->conclude(tables) : done;
    });
}

}  // namespace rpswave
