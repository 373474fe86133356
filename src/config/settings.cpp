#include "rpswave/config/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "rpswave/config/curve_study.hpp"
#include "rpswave/config/limits.hpp"
#include "rpswave/config/sizes.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {
namespace {

std::vector<Point> cartesian_product(const std::vector<std::vector<double>>& swept) {
    std::vector<Point> points{{std::vector<double>(swept.size())}};
    for (std::size_t place = 0; place < swept.size(); ++place) {
        std::vector<Point> longer;
        for (const Point& point : points) {
            for (const double value : swept[place]) {
                longer.push_back(point.with(place, value));
            }
        }
        points = std::move(longer);
    }
    return points;
}

}  // namespace

std::string Settings::shown(std::string_view key) const {
    const auto found = std::ranges::find(kind->keys, key, &Key::name);
    return found == kind->keys.end() ? "" : found->show(*this);
}

std::string Settings::criterion() const {
    const auto found = std::ranges::find(kind->keys, Role::criterion, &Key::role);
    return found == kind->keys.end() ? "" : found->show(*this);
}

void Settings::observe_also(const Settings& other) {
    std::vector<std::string> names = observation->names();
    std::ranges::copy(other.observation->names(), std::back_inserter(names));
    observation = std::make_shared<Observation>(*kind, names, observation->asked_curves);
}

bool Settings::watches_fronts() const {
    // A start file alone may be from a release that raised no such flag.
    return lattice.side > 1 && observation->measures("fronts") &&
           (placer || (has_given_start() && observation->measures("profile")));
}

bool Settings::keeps_record() const {
    return trajectories > 0 || observation->needs_record();
}

std::vector<Point> Settings::points() const {
    return cartesian_product(swept);
}

std::vector<Point> Settings::curves() const {
    if (observation->curves == nullptr) {
        return {};
    }
    auto others = swept;
    others[observation->curves->axis()] = {observation->curves->naming_value()};
    return cartesian_product(others);
}

Point Settings::curve_of(const Point& point) const {
    precondition(observation->curves != nullptr, "the result has curves");
    return point.with(observation->curves->axis(), observation->curves->naming_value());
}

bool Settings::is_curve_axis(std::size_t place) const {
    return observation->curves != nullptr && observation->curves->axis() == place;
}

double Settings::point_count() const {
    double count = 1;
    for (const auto& values : swept) {
        count *= static_cast<double>(values.size());
    }
    return count;
}

PointPlan Settings::plan_at(const Point& point) const {
    const Point owner = searches() ? curve_of(point) : point;
    if (const auto settled = plans.find(owner);
        settled != plans.end() && (engine == nullptr || engine == settled->second.engine)) {
        return settled->second;
    }
    return engine != nullptr ? plan_with(*engine, *this, owner) : cheapest_plan(*this, owner);
}

void Settings::settle_plans() {
    for (const Point& owner : plan_owners()) {
        plans[owner] = plan_at(owner);
    }
}

std::vector<Point> Settings::largest_of_each_engine() const {
    if (engine != nullptr) {
        return {dearest_point(*this)};
    }
    std::map<std::size_t, Point> largest;
    for (const Point& point : plan_owners()) {
        Point& best =
            largest.try_emplace(engine_number(*plan_at(point).engine), point).first->second;
        if (point.capacity() > best.capacity()) {
            best = point;
        }
    }
    std::vector<Point> points;
    points.reserve(largest.size());
    for (const auto& [number, point] : largest) {
        points.push_back(point);
    }
    return points;
}

std::string Settings::engine_names(const char* separator) const {
    std::string names;
    for (const Point& point : largest_of_each_engine()) {
        names += (names.empty() ? "" : separator) + plan_at(point).engine->name;
    }
    return names;
}

System Settings::system_at(const Point& point) const {
    System system = kind->model.at(conditions_at(point));
    if (placer) {
        system.placements = placer(conditions_at(point));
    }
    return system;
}

Measurement Settings::measurement_at(const Point& point) const {
    const System system = system_at(point);
    return {.system = system,
            .sampling = sampling,
            .samples = sampling.samples,
            .peak_band = kind->checks->peak_band(*this, point),
            .options = options,
            .tie = tie_of(plan_at(point), *this, point),
            .starts_at_random = start.kind == Start::Kind::random,
            .length = length,
            .point = point,
            .start_densities = start.mean_densities(system),
            .given_start = has_given_start()
                               ? std::make_shared<std::vector<Count>>(start.typical_state(system))
                               : nullptr,
            .is_sparse =
                observation->needs_steady_state() && kind->checks->outlook(*this, point).is_sparse,
            .smoothing = smoothing,
            .relaxation = observation->needs_frequencies()
                              ? kind->checks->needs(*this, blank_row(point)).relaxation
                              : 0,
            .watches_fronts = watches_fronts(),
            .count_bins = most_count_bins(*this)};
}

SamplingNeeds Settings::sampling_needs(const Row& row) const {
    if (!observation->needs_steady_state()) {
        return {};
    }
    const SamplingNeeds needs = kind->checks->needs(*this, row);
    return observation->needs_frequencies() ? needs : SamplingNeeds{.relaxation = needs.relaxation};
}

std::string Settings::description() const {
    return observation->needs_steady_state() ? kind->checks->describe(*this) : "";
}

std::string Settings::label(const Point& point, bool of_curve) const {
    const auto part = [&](std::size_t place) {
        return fmt::format("{} = {:.8g}", kind->parameter_names[place], point[place]);
    };
    std::vector<std::string> parts;
    for (std::size_t place = 0; place < swept.size(); ++place) {
        if (is_curve_axis(place) ? !of_curve : swept[place].size() > 1) {
            parts.push_back(part(place));
        }
    }
    if (parts.empty()) {
        return part(of_curve ? observation->curves->naming_axis() : swept.size() - 1);
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::string Settings::label_of_several(const std::vector<Point>& points, bool of_curves) const {
    return label(points.at(0), of_curves) +
           (points.size() > 1 ? fmt::format(" and {} more", points.size() - 1) : "");
}

}  // namespace rpswave
