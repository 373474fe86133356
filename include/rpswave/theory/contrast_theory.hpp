#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// It measures nothing, and gives both contrasts by linear-noise theory wherever a steady state is
/// sought.
ObservableType contrast_theory();

}  // namespace rpswave
