#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// What `engine = auto` means at a point, or on a curve of a search. It depends on the settings
/// alone, and never on the machine.
const EngineType& fastest_engine(const Settings& settings, const Point& point);

}  // namespace rpswave
