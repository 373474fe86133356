// The slots of a pack at time 0.
#pragma once

#include <span>

#include "rpswave/engine/circuit/step_draws.hpp"

namespace rpswave {

/// Draws every slot of every lane by itself, with the system's start densities.
void fill_at_random(const System& system, PackRandomness& randomness, std::span<Plane> slots);

/// From the counts [lane][cell][species] of the first lanes. One lane's counts stand for all.
void fill_from_counts(const System& system, std::span<const Count> states, const Coins& coins,
                      PackRandomness& randomness, std::span<Plane> slots);

}  // namespace rpswave
