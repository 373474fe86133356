// Patterns in space at one time: the static structure factor, and what follows from it.
#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

ObservableType structure_observable();

}  // namespace rpswave
