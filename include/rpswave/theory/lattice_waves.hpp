// Whether every wave of a lattice decays about a uniform fixed point.
#pragma once

#include "rpswave/theory/fluctuations.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {

/// For a fixed point that is stable at k = 0. Sets the state's stability, and if that holds, its
/// least damping and its variance.
void check_lattice_waves(const Lattice& lattice, const Fluctuations& fluctuations,
                         SteadyState& state);

}  // namespace rpswave
