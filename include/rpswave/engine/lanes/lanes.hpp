#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// One realisation in each 16-bit lane of a vector; docs/engines.md describes it.
EngineType lanes_engine_type();

}  // namespace rpswave
