#include "rpswave/cluster/agenda.hpp"

#include <set>

#include "rpswave/study/work_queue.hpp"

namespace rpswave {

std::uint64_t Agenda::missing(const Target& target) const {
    WorkQueue queue;
    queue.add(target, shard(), ledger_.at(target.point).done, 0);
    return queue.size();
}

std::uint64_t Agenda::missing() {
    std::uint64_t total = 0;
    for (const Target& target : next()) {
        total += missing(target);
    }
    return total;
}

SearchState Agenda::search() {
    return follow_search(settings_, [this](const Target& target) -> std::optional<Estimate> {
        if (!margins_.contains(target.point)) {
            if (missing(target) > 0) {
                return std::nullopt;
            }
            margins_[target.point] =
                load_summary(settings_, target.point, ledger_.at(target.point)).margin;
        }
        return margins_[target.point];
    });
}

std::vector<Target> Agenda::next() {
    if (searching_) {
        return search().next;
    }
    std::vector<Target> targets;
    for (const Point& point : settings_.points()) {
        if (const Target target{point, settings_.realisations}; missing(target) > 0) {
            targets.push_back(target);
        }
    }
    return targets;
}

std::vector<Point> Agenda::points() {
    if (!searching_) {
        return settings_.points();
    }
    std::set<Point> points;
    for (const auto& [point, sources] : ledger_.points()) {
        points.insert(point);
    }
    for (const Target& target : next()) {
        points.insert(target.point);
    }
    return {points.begin(), points.end()};
}

std::vector<CurveSummary> Agenda::curves(const std::vector<PointSummary>& points) {
    return searching_ ? search().curves : grid_curves(settings_, points);
}

std::size_t Agenda::trajectories() const {
    return searching_ ? settings_.trajectories
                      : std::min(settings_.trajectories, settings_.realisations);
}

}  // namespace rpswave
