#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The lattice's mean density of each species against time.
ObservableType series_observable();

}  // namespace rpswave
