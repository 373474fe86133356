#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The realisations and their events, and each species' density and variance. It comes first in
/// every list, since the others' reports use its numbers.
ObservableType moments_observable();

}  // namespace rpswave
