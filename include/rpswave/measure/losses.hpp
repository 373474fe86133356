#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// When each species is lost for good, and the exponent of its survival.
ObservableType losses_observable();

}  // namespace rpswave
