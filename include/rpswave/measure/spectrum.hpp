#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The power in each bin. Neighbouring bins are correlated, so the peak band has its own sums.
ObservableType spectrum_observable();

}  // namespace rpswave
