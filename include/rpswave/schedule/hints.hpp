#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/schedule/forecast.hpp"

namespace rpswave {

/// For a new file. Null is `auto`.
Settings with_engine(Settings settings, const EngineType* engine);

/// The same work with each engine that can run it in narrower packs than this point has.
std::vector<Settings> with_narrower_engines(const Settings& settings, const Point& point);

/// Lines on how a job with so many packs to do, like those of this point, could be quicker.
std::string speed_hints(const Settings& settings, const Point& point, double packs, double ranks);

/// A line if these ranks would be idle for most of the time, or else nothing.
std::string idle_ranks_hint(const Forecast& forecast, double ranks);

}  // namespace rpswave
