#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Raises `drifting` if neighbouring cells grow more or less alike. Domains can coarsen while every
/// total, and every cell's variance, stays as it is.
ObservableType coarsening_observable();

}  // namespace rpswave
