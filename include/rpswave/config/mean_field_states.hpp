// Where the mean field of these settings ends, and where else it could.
#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {

SteadyState steady_state_at(const Settings& settings, const Point& point);

/// Spread evenly over the sweep, for the searches that are too dear to make everywhere.
std::vector<Point> some_points(const Settings& settings);

/// A warning if averages over a record could miss a second stable state.
std::vector<Advice> second_state_advice(const Settings& settings);

}  // namespace rpswave
