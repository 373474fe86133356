#include "rpswave/store/remaining_work.hpp"

#include <optional>
#include <set>

#include "rpswave/cyclic/modes/autocovariances.hpp"
#include "rpswave/cyclic/modes/refinement.hpp"
#include "rpswave/schedule/work_queue.hpp"

namespace rpswave {

WorkQueue RemainingWork::queue_of(const std::vector<Target>& targets) const {
    WorkQueue queue(settings_.engine->width);
    for (const Target& target : targets) {
        queue.add(target, shard(), saved_.at(target.point).done, 0);
    }
    return queue;
}

void RemainingWork::date_curves() {
    for (const auto& [point, sources] : saved_.points()) {
        if (sources.summary_sums.empty() || !dated_.insert(point).second) {
            continue;
        }
        const Measurement measurement = settings_.measurement_at(point);
        const PointSums sums = load_sums(measurement, sources, false);
        if (sums.find(Refinement(measurement).schemas().front()) == nullptr) {
            plain_curves_.insert(curve_of(point));
        }
        if (Autocovariances(measurement).resample(sums).lacks_far_lags()) {
            early_curves_.insert(curve_of(point));
        }
    }
}

SearchState RemainingWork::search() {
    date_curves();
    return follow_search(
        settings_, plain_curves_, [this](const Target& target) -> std::optional<Reading> {
            if (!readings_.contains(target.point)) {
                if (!queue_of({target}).empty()) {
                    return std::nullopt;
                }
                const PointStudy study(settings_, target.point);
                const PointSums sums = load_sums(study.measurement, saved_.at(target.point), false);
                readings_[target.point] = early_curves_.contains(curve_of(target.point))
                                              ? early_reading(study, sums)
                                              : reading_of(study.measure(sums));
            }
            return readings_[target.point];
        });
}

std::vector<Target> RemainingWork::next() {
    if (searching_) {
        return search().next;
    }
    std::vector<Target> targets;
    for (const Point& point : settings_.points()) {
        if (const Target target{point, settings_.realisations}; !queue_of({target}).empty()) {
            targets.push_back(target);
        }
    }
    return targets;
}

std::vector<Point> RemainingWork::points() {
    if (!searching_) {
        return settings_.points();
    }
    std::set<Point> points;
    for (const auto& [point, sources] : saved_.points()) {
        points.insert(point);
    }
    for (const Target& target : next()) {
        points.insert(target.point);
    }
    return {points.begin(), points.end()};
}

std::vector<CurveSummary> RemainingWork::curves(const std::vector<PointSummary>& points) {
    return searching_ ? search().curves : grid_curves(settings_, points);
}

std::size_t RemainingWork::trajectories() const {
    return searching_ ? settings_.trajectories
                      : std::min(settings_.trajectories, settings_.realisations);
}

}  // namespace rpswave
