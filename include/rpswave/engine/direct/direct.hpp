#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// What an event of `direct` costs in the units of `Engine::advance`.
inline constexpr std::int64_t direct_event_effort = 64;

/// Gillespie's direct method with a sum tree over cells.
std::unique_ptr<Engine> make_direct_engine(const System& system);

}  // namespace rpswave
