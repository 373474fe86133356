#pragma once

#include "rpswave/engine/engine.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/model/sampling.hpp"

namespace rpswave {

/// Roughly how alike two lanes of a pack are in a transient, from 0 to 1. No rule is known for it,
/// so this simulates a few packs on a small lattice, always with the same seed. `system` has the
/// start's mean densities.
double pilot_correlation(const EngineType& engine, System system, Start::Kind start,
                         const Sampling& sampling);

/// What that takes at most, in the units of `Engine::advance`.
inline constexpr double pilot_effort = 4e6;

}  // namespace rpswave
