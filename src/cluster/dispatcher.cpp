#include "rpswave/cluster/dispatcher.hpp"

#include <algorithm>
#include <optional>

#include "rpswave/schedule/cost.hpp"

namespace rpswave {

Dispatcher::Dispatcher(const Settings& settings, RemainingWork& remaining, std::size_t ranks)
    : ranks_(static_cast<double>(ranks)), saved_(remaining.saved()) {
    for (const Target& target : remaining.next()) {
        const PointSources& sources = saved_.at(target.point);
        const double effort = pack_effort(settings, target.point);
        const std::uint32_t width = settings.plan_at(target.point).width;
        RealisationSet skipped = sources.done;
        for (const auto& [realisation, source] : sources.paused) {
            if (const auto lanes = lanes_wanted(target, skipped, realisation, width); lanes > 0) {
                paused_.push_back({.point = target.point, .first = realisation, .lanes = lanes});
                for (std::uint32_t lane = 0; lane < lanes; ++lane) {
                    skipped.insert(realisation + lane);
                }
                progress_.realisations += lanes;
                progress_.effort += effort;
            }
        }
        queue_.add(target, remaining.shard(), skipped, effort, width);
    }
    queue_.sort();
    progress_.saved_before = saved_.realisations();
    progress_.realisations += queue_.size();
    progress_.effort += queue_.effort();
}

void Dispatcher::take_status(int rank, const WorkerStatus& report) {
    progress_.done += report.done;
    full_ = full_ || report.full;
    signalled_ = signalled_ || report.signalled;
    if (report.wants_work) {
        waiting_.push_back(rank);
    }
}

std::optional<std::pair<int, WorkOrder>> Dispatcher::next_order() {
    if (waiting_.empty() || (paused_.empty() && queue_.empty())) {
        return std::nullopt;
    }
    WorkOrder order;
    if (!paused_.empty()) {
        const Assignment resumed = paused_.front();
        paused_.pop_front();
        order.assignments = {resumed};
        order.paused_state = saved_.at(resumed.point).paused.at(resumed.first);
    } else {
        // Long batches keep a point on few ranks, so that its sums need little reducing. They
        // shrink so that all ranks finish together, but not to over 5,000 requests a second.
        const double shortest = std::max(0.002, ranks_ / 5000) * effort_per_second;
        const double longest = std::max(shortest, 30 * effort_per_second);
        order.assignments =
            queue_.take(std::clamp(queue_.effort() / ranks_ / 4, shortest, longest));
    }
    const int rank = waiting_.front();
    waiting_.pop_front();
    return std::pair{rank, order};
}

}  // namespace rpswave
