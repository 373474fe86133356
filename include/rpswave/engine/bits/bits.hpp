#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// One realisation in each bit of a word (multi-spin coding); docs/engines.md describes it.
EngineType bits_engine_type();

}  // namespace rpswave
