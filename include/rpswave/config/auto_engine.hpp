#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// What `engine = auto` means. It depends on the settings alone, and never on the machine.
const EngineType& fastest_engine(const Settings& settings);

}  // namespace rpswave
