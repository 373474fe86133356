#include "rpswave/store/remaining_work.hpp"

#include <optional>
#include <set>

#include "rpswave/measure/refinement.hpp"
#include "rpswave/schedule/work_queue.hpp"

namespace rpswave {

WorkQueue RemainingWork::queue_of(const std::vector<Target>& targets) const {
    WorkQueue queue(settings_.engine->width);
    for (const Target& target : targets) {
        queue.add(target, shard(), saved_.at(target.point).done, 0);
    }
    return queue;
}

bool RemainingWork::is_plain(const Point& point) {
    const auto [known, is_new] = lacks_refinement_.try_emplace(point);
    if (is_new) {
        const Measurement measurement = settings_.measurement_at(point);
        known->second = load_sums(measurement, saved_.at(point), false)
                            .find(Refinement(measurement).schemas().front()) == nullptr;
    }
    return known->second;
}

SearchState RemainingWork::search() {
    std::set<Point> plain_curves;
    for (const auto& [point, sources] : saved_.points()) {
        if (!sources.summary_sums.empty() && !plain_curves.contains(curve_of(point)) &&
            is_plain(point)) {
            plain_curves.insert(curve_of(point));
        }
    }
    return follow_search(
        settings_, plain_curves, [this](const Target& target) -> std::optional<Reading> {
            if (!readings_.contains(target.point)) {
                if (!queue_of({target}).empty()) {
                    return std::nullopt;
                }
                const PointStudy study(settings_, target.point);
                const PointSummary summary =
                    study.measure(load_sums(study.measurement, saved_.at(target.point), false));
                readings_[target.point] = {target.point[Parameter::mu], summary.realisations,
                                           summary.margin, summary.flags(), summary.margin_bias};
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
