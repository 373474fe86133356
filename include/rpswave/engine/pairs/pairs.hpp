#pragma once

#include "rpswave/engine/engine.hpp"

namespace rpswave {

/// How `pairs` holds the lattice. The first two spend 64 random bits on an attempt, and the third
/// 128. Those three are for reactions of at most two slots, unlike if both are in one cell; the
/// two of counts are for at most three species. `general` runs any system.
enum class PairsLayout { slots, counts, wide_counts, general };

/// The fastest layout that can hold the system. The choice is part of the random stream, so it
/// does not depend on the machine.
PairsLayout pairs_layout_for(const System& system);

/// Thinning over pairs of slots; docs/engines.md describes it.
std::unique_ptr<Engine> make_pairs_engine(const System& system, PairsLayout layout);

}  // namespace rpswave
