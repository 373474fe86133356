#include "rpswave/cluster/result_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/platform/long_step.hpp"
#include "rpswave/platform/stop.hpp"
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

/// Ends the writing while there is still time to leave in good order.
class WritingWatch {
public:
    WritingWatch(const Job& job, const WritingLimits& limits)
        : job_(job), limits_(limits), heeds_signal_(limits.is_merge || !stop_signalled()) {}

    /// Collective.
    void before_turn(double share_done) {
        enum Cause : int { none, time_limit, signal };
        // Reading the file back takes about as long as writing it.
        const double needed = seconds_to_leave + since_turn_.seconds() + writing_seconds_;
        since_turn_.restart();
        int cause = none;
        if (heeds_signal_ && stop_signalled() &&
            (limits_.is_merge || step_.is_far_from_done(share_done))) {
            cause = signal;
        } else if (job_.is_root() && process_seconds() + needed > limits_.end &&
                   step_.is_far_from_done(share_done)) {
            cause = time_limit;
        }
        cause = mpi::all_reduce(job_.world, cause, mpi::maximum<int>());
        if (cause != none) {
            throw SharedFailure(
                fmt::format("stopped by {} before the result was written. {}",
                            cause == signal ? "a signal" : "the time limit",
                            limits_.is_merge
                                ? "Nothing was changed; merge again"
                                : "All work is in the checkpoints. Run the same command to go on"),
                stopped_early);
        }
    }

    void note_writing(double seconds) { writing_seconds_ += seconds; }

private:
    static constexpr double seconds_to_leave = 0.3;

    const Job& job_;
    WritingLimits limits_;
    bool heeds_signal_;
    LongStep step_;
    Stopwatch since_turn_;
    double writing_seconds_ = 0;
};

/// Writes one point; a rank that has none this turn only joins the collective calls.
std::optional<Row> write_point(const Job& job, h5::File& file, const ResultLayout& layout,
                               std::size_t index, const PointShare* share,
                               std::vector<Entry> entries, bool in_haste, WritingWatch& watch) {
    PointSums sums;
    std::optional<PointResult> result;
    if (share != nullptr) {
        PointStudy study = study_of(job.settings, share->first, share->second);
        study.in_haste = in_haste;
        sums = load_sums(study.measurement, share->second, true);
        result = study.conclude(sums);
    }
    const Stopwatch writing;
    write_arrays(file, job.settings, layout, index, result ? &*result : nullptr);
    write_trajectories(job, file, layout, index, share);
    std::erase_if(entries, [](const Entry& entry) { return !entry.in_resume_bytes(); });
    write_pieces(job, file, entries,
                 [&](std::size_t i) { return gathered_content(entries[i], share->second, sums); });
    watch.note_writing(writing.seconds());
    return result ? std::optional(result->summary) : std::nullopt;
}

/// A job that stopped early may have only seconds left, and its result will be written again.
bool must_hurry(const Job& job, RemainingWork& remaining, double end) {
    constexpr double most_seconds = 5;
    constexpr double least_seconds = 0.1;  // not worth a result without its theory
    constexpr double share_of_time_left = 0.25;
    const double to_spare =
        std::clamp(share_of_time_left * (end - process_seconds()), least_seconds, most_seconds);
    const std::vector<Point> points = remaining.points();
    double seconds = 0;
    for (const Point& point : points) {
        seconds += theory_seconds(job.settings, point);
    }
    return seconds > to_spare * static_cast<double>(std::min(job.ranks(), points.size())) &&
           !remaining.meets_settings();
}

}  // namespace

Tables write_result(const Job& job, RemainingWork* remaining, const WritingLimits& limits) {
    std::vector<PointShare> shares;
    ResultLayout layout;
    bool in_haste = false;
    on_root(job.world, [&] {
        for (const Point& point : remaining->points()) {
            shares.emplace_back(point, remaining->saved().at(point));
        }
        layout = {.points = shares.size(), .trajectories = remaining->trajectories()};
        in_haste = must_hurry(job, *remaining, limits.end);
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
    WritingWatch watch(job, limits);
    const auto lay_out_file = [&](h5::File& file) {
        create_result(file, job.settings, layout);
        create_resume_group(file, job.header, all);
    };
    const auto fill = [&](h5::File& file) {
        for (std::size_t turn = 0; turn * job.ranks() < layout.points; ++turn) {
            watch.before_turn(static_cast<double>(turn * job.ranks()) /
                              static_cast<double>(layout.points));
            const bool mine = turn < shares.size();
            const auto entries = mine ? by_point[turn] : std::vector<Entry>{};
            if (const auto summary =
                    write_point(job, file, layout, index_at(turn), mine ? &shares[turn] : nullptr,
                                entries, in_haste, watch)) {
                summaries.push_back(*summary);
            }
        }
    };
    const auto scratch =
        write_scratch(job, layout.bytes(job.settings) + resume_group_size(all), lay_out_file, fill);
    return commit_result(job, scratch, summaries,
                         [&](const auto& points) { return remaining->curves(points); });
}

}  // namespace rpswave
