#pragma once

#include "rpswave/engine/stepper.hpp"

namespace rpswave {

/// What an event of `direct` costs in the units of `Stepper::advance`.
inline constexpr std::int64_t direct_event_effort = 64;

/// Gillespie's direct method with a sum tree over cells.
std::unique_ptr<Stepper> make_direct_stepper(const System& system);

}  // namespace rpswave
