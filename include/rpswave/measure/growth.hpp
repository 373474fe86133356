#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The exponent and the slope of the densities that `series` follows.
ObservableType growth_observable();

}  // namespace rpswave
