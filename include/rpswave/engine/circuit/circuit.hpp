#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// Any model as logic, with one realisation in each bit of a vector; docs/engines.md describes it.
EngineType circuit_engine_type();

/// Whether its gates become machine code in this process. Otherwise they are interpreted.
bool can_generate_loops();

}  // namespace rpswave
