#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Which species are present at each time, and when the first is lost.
ObservableType extinction_observable();

}  // namespace rpswave
