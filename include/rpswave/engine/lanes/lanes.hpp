#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// One realisation in each 16-bit lane of a vector; docs/performance.md describes it.
EngineType lanes_engine_type();

}  // namespace rpswave
