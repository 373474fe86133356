#include "rpswave/cluster/result_writer.hpp"

#include <optional>

#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/schedule/cost.hpp"

namespace rpswave {
namespace {

/// A result has the trajectories in their dataset.
std::vector<Entry> entries_of(const Settings& settings, const PointShare& share,
                              std::size_t index) {
    std::vector<Entry> entries = gathered_entries(settings, share);
    for (Entry& entry : entries) {
        if (entry.part == Part::trajectory) {
            entry.part = Part::trajectory_in_dataset;
            entry.offset = index;
        }
    }
    return entries;
}

void write_trajectories(const Job& job, h5::File& file, const ResultLayout& layout,
                        std::size_t index, const PointShare* share) {
    for (std::uint32_t realisation = 0; realisation < layout.trajectories; ++realisation) {
        Bytes record;
        if (share != nullptr && share->second.trajectories.contains(realisation)) {
            record = read_piece(share->second.trajectories.at(realisation));
        } else if (share != nullptr) {
            const auto values = static_cast<std::size_t>(record_values(job.settings));
            record.assign(values * sizeof(Count), 0xff);  // −1
        }
        file.write("trajectory",
                   share != nullptr ? h5::Slab::at({index, realisation}) : h5::Slab::nothing(),
                   h5::type_of<Count>(), record.data());
    }
}

/// Writes one point; a rank that has none this turn only joins the collective calls.
std::optional<Row> write_point(const Job& job, h5::File& file, const ResultLayout& layout,
                               std::size_t index, const PointShare* share,
                               std::vector<Entry> entries, bool in_haste) {
    PointSums sums;
    std::optional<PointResult> result;
    if (share != nullptr) {
        PointStudy study = study_of(job.settings, share->first, share->second);
        study.in_haste = in_haste;
        sums = load_sums(study.measurement, share->second, true);
        result = study.conclude(sums);
    }
    write_arrays(file, job.settings, layout, index, result ? &*result : nullptr);
    write_trajectories(job, file, layout, index, share);
    std::erase_if(entries, [](const Entry& entry) { return !entry.in_resume_bytes(); });
    write_pieces(job, file, entries,
                 [&](std::size_t i) { return gathered_content(entries[i], share->second, sums); });
    return result ? std::optional(result->summary) : std::nullopt;
}

/// A job that stopped early may have only seconds left, and its result will be written again.
bool must_hurry(const Job& job, RemainingWork& remaining) {
    constexpr double seconds_to_spare = 5;
    double seconds = 0;
    for (const Point& point : remaining.points()) {
        seconds += theory_seconds(job.settings, point);
    }
    return seconds > seconds_to_spare * static_cast<double>(job.ranks()) &&
           !remaining.next().empty();
}

}  // namespace

Tables write_result(const Job& job, RemainingWork* remaining) {
    std::vector<PointShare> shares;
    ResultLayout layout;
    bool in_haste = false;
    on_root(job.world, [&] {
        for (const Point& point : remaining->points()) {
            shares.emplace_back(point, remaining->saved().at(point));
        }
        layout = {.points = shares.size(), .trajectories = remaining->trajectories()};
        in_haste = must_hurry(job, *remaining);
    });
    mpi::broadcast(job.world, in_haste, root_rank);
    mpi::broadcast(job.world, layout.points, root_rank);
    mpi::broadcast(job.world, layout.trajectories, root_rank);
    shares = deal(job.world, shares);
    const auto index_at = [&](std::size_t turn) { return turn * job.ranks() + job.rank(); };

    std::vector<std::vector<Entry>> by_point;
    together(job.world, [&] {
        for (std::size_t turn = 0; turn < shares.size(); ++turn) {
            by_point.push_back(entries_of(job.settings, shares[turn], index_at(turn)));
        }
    });
    by_point = collect(job.world, by_point);
    std::vector<Entry> all;
    std::uint64_t offset = 0;
    for (auto& entries : by_point) {
        offset = lay_out(entries, offset);
        all.insert(all.end(), entries.begin(), entries.end());
    }
    by_point = deal(job.world, by_point);
    if (job.is_root()) {
        std::ranges::copy(plan_entries(job.settings), std::back_inserter(all));
    }

    std::vector<Row> summaries;
    const auto lay_out_file = [&](h5::File& file) {
        create_result(file, job.settings, layout);
        create_resume_group(file, job.header, all);
    };
    const auto scratch =
        write_scratch(job, layout.bytes(job.settings) + resume_group_size(all), lay_out_file,
                      [&](h5::File& file) {
                          for (std::size_t turn = 0; turn * job.ranks() < layout.points; ++turn) {
                              const bool mine = turn < shares.size();
                              const auto entries = mine ? by_point[turn] : std::vector<Entry>{};
                              if (const auto summary = write_point(
                                      job, file, layout, index_at(turn),
                                      mine ? &shares[turn] : nullptr, entries, in_haste)) {
                                  summaries.push_back(*summary);
                              }
                          }
                      });
    return commit_result(job, scratch, summaries,
                         [&](const auto& points) { return remaining->curves(points); });
}

}  // namespace rpswave
