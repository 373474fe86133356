#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/schedule/forecast.hpp"

namespace rpswave {

/// Lines on how a job with so many packs to do, like those of this point, could be quicker.
std::string speed_hints(const Settings& settings, const Point& point, double packs, double ranks);

/// A line if these ranks would be idle for most of the time, or else nothing.
std::string idle_ranks_hint(const Forecast& forecast, double ranks);

}  // namespace rpswave
