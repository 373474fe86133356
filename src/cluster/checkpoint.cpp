#include "rpswave/cluster/checkpoint.hpp"

#include "rpswave/cluster/reduction.hpp"
#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/cluster/serialisation.hpp"

namespace rpswave {
namespace {

/// Each rank has its own entries, and `content` gives their bytes in turn.
void save_entries(const Job& job, Checkpoint kind, std::vector<Entry> mine,
                  const std::function<Bytes(std::size_t)>& content, bool with_plans) {
    const std::uint64_t size = lay_out(mine);
    lay_out(mine, mpi::scan(job.world, size, std::plus<std::uint64_t>()) - size);
    auto all = collect(job.world, mine);
    if (with_plans && job.is_root()) {
        std::ranges::copy(plan_entries(job.settings), std::back_inserter(all));
    }
    write_scratch(
        job, resume_group_size(all),
        [&](h5::File& file) { create_resume_group(file, job.header, all); },
        [&](h5::File& file) { write_pieces(job, file, mine, content); });
    on_root(job.world, [&] { job.locked_output->commit_checkpoint(kind); });
}

void save_pieces(const Job& job, Checkpoint kind, std::vector<Piece> pieces) {
    std::vector<Entry> mine(pieces.size());
    std::ranges::transform(pieces, mine.begin(), &Piece::entry);
    save_entries(
        job, kind, mine, [&](std::size_t i) { return std::move(pieces[i].bytes); }, false);
}

}  // namespace

void save_settings(const Job& job) {
    save_entries(job, Checkpoint::finished, {}, {}, true);
}

void save_finished(const Job& job, RealisationRunner& runner) {
    auto finished = runner.take_finished();
    if (most_of(job.world, finished.size()) == 0) {
        return;
    }
    reduce_finished_work(job.world, finished);
    std::vector<Piece> pieces;
    for (auto item = finished.begin(); item != finished.end(); item = finished.erase(item)) {
        auto& [point, work] = *item;
        if (work.done.size() > 0) {
            pieces.emplace_back(point, Part::done, 0, work.done.encode());
            pieces.emplace_back(point, Part::summary_sums, 0, work.sums.encode(false));
            pieces.emplace_back(point, Part::bin_sums, 0, work.sums.encode(true));
        }
        for (auto& [realisation, record] : work.trajectories) {
            pieces.emplace_back(point, Part::trajectory, realisation, std::move(record));
        }
    }
    save_pieces(job, Checkpoint::finished, std::move(pieces));
}

void save_paused(const Job& job, RealisationRunner& runner, bool stopping) {
    std::vector<Piece> pieces;
    if (auto paused = runner.pause(stopping)) {
        pieces.emplace_back(paused->point, Part::paused, paused->realisation,
                            std::move(paused->state));
    }
    if (most_of(job.world, pieces.size()) > 0) {
        save_pieces(job, Checkpoint::paused, std::move(pieces));
    }
}

void fold_checkpoints(const Job& job) {
    bool needed = false;
    std::vector<PointShare> shares;
    on_root(job.world, [&] {
        needed = job.locked_output->needs_folding();
        if (needed) {
            shares = job.locked_output->work_to_fold();
        }
    });
    mpi::broadcast(job.world, needed, root_rank);
    if (!needed) {
        return;
    }
    shares = deal(job.world, shares);
    std::vector<Entry> mine;
    together(job.world, [&] {
        for (const PointShare& share : shares) {
            std::ranges::copy(gathered_entries(job.settings, share), std::back_inserter(mine));
        }
    });
    // A rank holds the sums of one point at a time.
    const std::map<Point, PointSources> sources(shares.begin(), shares.end());
    PointSums sums;
    const auto content = [&](std::size_t i) {
        const Point& point = mine[i].point;
        if (mine[i].part == Part::summary_sums) {
            sums = {};
            sums = load_sums(job.settings.measurement_at(point), sources.at(point), true);
        }
        return gathered_content(mine[i], sources.at(point), sums);
    };
    save_entries(job, Checkpoint::folded, mine, content, true);
}

void verify_saved_work(const Job& job, const SavedWork& saved) {
    std::vector<Source> all;
    for (const auto& [point, sources] : saved.points()) {
        const auto of_point = sources.all();
        all.insert(all.end(), of_point.begin(), of_point.end());
    }
    const auto mine = deal(job.world, all);
    together(job.world, [&] {
        for (const Source& source : mine) {
            read_piece(source);
        }
    });
}

}  // namespace rpswave
