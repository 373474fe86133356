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

/// For one realisation.
double analysis_effort(const Settings& settings);

inline double pack_effort(const Settings& settings, const Point& point) {
    return simulation_effort(settings, point) +
           settings.plan_at(point).width * analysis_effort(settings);
}

/// For all theories at one point.
double theory_seconds(const Settings& settings, const Point& point);

/// The points of a sweep, or a typical number for a search.
double expected_points(const Settings& settings);

/// The most that a rank of `run` holds, beyond the program itself.
double working_bytes(const Settings& settings, double points);

}  // namespace rpswave
