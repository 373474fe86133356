#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Raises `wrapped` if what began in one region reaches the far side of the lattice.
ObservableType fronts_observable();

}  // namespace rpswave
