#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The observable `structure`, with linear-noise theory beside it for any model.
ObservableType structure_with_theory();

}  // namespace rpswave
