#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Raises `outliers` if a few records are in another state than the rest, or leave for one. They
/// then carry the means, and the scatter says little about how many more there might be.
ObservableType outliers_observable();

}  // namespace rpswave
