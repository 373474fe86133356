#include "rpswave/cluster/dispatcher.hpp"

#include "rpswave/study/cost.hpp"

namespace rpswave {

Dispatcher::Dispatcher(const Settings& settings, Agenda& agenda, std::size_t ranks)
    : ranks_(static_cast<double>(ranks)), ledger_(agenda.ledger()) {
    for (const Target& target : agenda.next()) {
        const PointSources& saved = ledger_.at(target.point);
        const double effort = realisation_effort(settings, target.point);
        RealisationSet skipped = saved.done;
        for (const auto& [realisation, source] : saved.paused) {
            if (realisation < target.realisations) {
                paused_.push_back({target.point, realisation});
                skipped.insert(realisation);
                progress_.effort += effort;
            }
        }
        queue_.add(target, agenda.shard(), skipped, effort);
    }
    queue_.sort();
    progress_.saved_before = ledger_.realisations();
    progress_.realisations = queue_.size() + paused_.size();
    progress_.effort += queue_.effort();
}

void Dispatcher::take_report(int rank, const Report& report) {
    progress_.done += report.done;
    full_ = full_ || report.full;
    signalled_ = signalled_ || report.signalled;
    if (report.wants_work) {
        waiting_.push_back(rank);
    }
}

std::optional<std::pair<int, Order>> Dispatcher::next_order() {
    if (waiting_.empty() || (paused_.empty() && queue_.empty())) {
        return std::nullopt;
    }
    Order order;
    if (!paused_.empty()) {
        const Assignment resumed = paused_.front();
        paused_.pop_front();
        order.assignments = {resumed};
        order.paused_state = ledger_.at(resumed.point).paused.at(resumed.first);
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
