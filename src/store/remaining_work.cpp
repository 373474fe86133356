#include "rpswave/store/remaining_work.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "rpswave/schedule/work_queue.hpp"

namespace rpswave {

WorkQueue RemainingWork::queue_of(const std::vector<Target>& targets) const {
    WorkQueue queue;
    for (const Target& target : targets) {
        queue.add(target, shard(), saved_.at(target.point).done, 0,
                  settings_.plan_at(target.point).width);
    }
    return queue;
}

SearchPath::Stage RemainingWork::search() {
    SavedSums sums{{},
                   [this](const Target& target) { return queue_of({target}).empty(); },
                   [this](const Point& point) {
                       return load_sums(settings_.measurement_at(point), saved_.at(point), false);
                   }};
    for (const auto& [point, sources] : saved_.points()) {
        if (!sources.summary_sums.empty()) {
            sums.points.push_back(point);
        }
    }
    return path_->follow(sums);
}

std::vector<Target> RemainingWork::next() {
    if (searching()) {
        return search().next;
    }
    std::vector<Target> targets;
    for (const Point& point : settings_.points()) {
        const Target target{point,
                            std::max(settings_.realisations, saved_.at(point).done.extent())};
        if (!queue_of({target}).empty()) {
            targets.push_back(target);
        }
    }
    return targets;
}

bool RemainingWork::meets_settings() {
    if (searching()) {
        return next().empty();
    }
    return std::ranges::all_of(settings_.points(), [&](const Point& point) {
        return queue_of({{point, settings_.realisations}}).empty();
    });
}

std::vector<Point> RemainingWork::points() {
    if (!searching()) {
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

std::vector<Row> RemainingWork::curves(const std::vector<Row>& points) {
    return searching() ? search().curves : curves_of_sweep(settings_, points);
}

std::size_t RemainingWork::trajectories() const {
    std::uint32_t most = settings_.realisations;
    for (const auto& [point, sources] : saved_.points()) {
        most = std::max(most, sources.done.extent());
    }
    return searching() ? settings_.trajectories : std::min(settings_.trajectories, most);
}

}  // namespace rpswave
