#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Core-seconds for one pack at each of some points, from about a second's timing of the
/// engine and the analysis on this machine.
std::vector<double> pack_seconds(const Settings& settings, const std::vector<Point>& points);

/// The same, roughly and at once.
std::vector<double> estimated_pack_seconds(const Settings& settings,
                                           const std::vector<Point>& points);

}  // namespace rpswave
