#include "rpswave/cluster/checkpoint.hpp"

#include "rpswave/cluster/reduction.hpp"
#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/cluster/serialisation.hpp"

namespace rpswave {
namespace {

void save_pieces(const Job& job, std::vector<Piece> pieces, bool paused,
                 const std::vector<Entry>& of_root = {}) {
    std::vector<Entry> mine;
    mine.reserve(pieces.size());
    for (const Piece& piece : pieces) {
        mine.push_back(piece.entry);
    }
    const std::uint64_t size = lay_out(mine);
    lay_out(mine, mpi::scan(job.world, size, std::plus<std::uint64_t>()) - size);
    auto all = collect(job.world, mine);
    all.insert(all.end(), of_root.begin(), of_root.end());
    write_scratch(
        job, resume_group_size(all),
        [&](h5::File& file) { create_resume_group(file, job.header, all); },
        [&](h5::File& file) {
            write_pieces(job, file, mine,
                         [&](std::size_t i) { return std::move(pieces[i].bytes); });
        });
    on_root(job.world, [&] { job.locked_output->commit_checkpoint(paused); });
}

}  // namespace

void save_settings(const Job& job) {
    save_pieces(job, {}, false, job.is_root() ? plan_entries(job.settings) : std::vector<Entry>{});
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
    save_pieces(job, std::move(pieces), false);
}

void save_paused(const Job& job, RealisationRunner& runner, bool stopping) {
    std::vector<Piece> pieces;
    if (auto paused = runner.pause(stopping)) {
        pieces.emplace_back(paused->point, Part::paused, paused->realisation,
                            std::move(paused->state));
    }
    if (most_of(job.world, pieces.size()) > 0) {
        save_pieces(job, std::move(pieces), true);
    }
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
