// Whether the lattice could end elsewhere than its uniform mean field does. Both searches follow
// several paths, so they are dearer than `steady_state`.
#pragma once

#include "rpswave/theory/steady_state.hpp"

namespace rpswave {

/// The densities of another stable state that noise in one cell could reach from one that holds.
/// Empty if none is found.
std::vector<double> state_within_reach(const System& system, const SteadyState& state);

/// Whether some cells of a start [cell][species] head for another state than its mean does.
bool cells_lead_elsewhere(const System& system, const SteadyState& state,
                          std::span<const Count> counts);

}  // namespace rpswave
