#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/measure/structure_sums.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {

/// The observable `structure`, with linear-noise theory beside it for any model.
ObservableType structure_with_theory();

/// For each species, what `StructureSums` adds up. The state must be stable.
std::vector<std::vector<double>> predicted_structure_sums(const Measurement& measurement,
                                                          const SteadyState& state,
                                                          const StructureSums& adder);

}  // namespace rpswave
