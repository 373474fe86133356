#pragma once

#include <vector>

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Where linear-noise theory answers the question on a curve. None if the number has no theory.
std::vector<double> theory_crossings(const Settings& settings, const Point& curve);

}  // namespace rpswave
