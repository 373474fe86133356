#pragma once

#include "rpswave/engine/stepper.hpp"

namespace rpswave {

/// How `pairs` holds the lattice. The first two spend 64 random bits on an attempt, the last 128.
enum class PairsLayout { slots, counts, wide_counts };

/// The fastest layout that can hold the system. The choice is part of the random stream, so it
/// does not depend on the machine.
PairsLayout pairs_layout_for(const System& system);

/// Thinning over pairs of slots; docs/engines.md describes it.
std::unique_ptr<Stepper> make_pairs_stepper(const System& system, PairsLayout layout);

}  // namespace rpswave
