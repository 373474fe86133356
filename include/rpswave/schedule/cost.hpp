#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/config/sizes.hpp"

// Sizes are doubles, so that no product of settings can overflow.
namespace rpswave {

/// Turns effort into time, roughly. It sizes batches and slices, and never touches a result.
inline constexpr double effort_per_second = 4e8;

/// A rank hands its sums to a checkpoint once they take this much memory, or two points' worth.
inline constexpr double held_bytes_target = 24 << 20;

/// For one pack, in the units of `Engine::advance`.
double simulation_effort(const Settings& settings, const Point& point);

inline double pack_effort(const Settings& settings, const Point& point) {
    const PointPlan plan = settings.plan_at(point);
    return simulation_effort(settings, point) + plan.width * analysis_effort(settings, plan);
}

/// For all theories at one point.
double theory_seconds(const Settings& settings, const Point& point);

/// The points of a sweep, or a typical number for a search.
double expected_points(const Settings& settings);

/// The most that a rank of `run` holds, beyond the program itself.
double working_bytes(const Settings& settings, double points);

}  // namespace rpswave
