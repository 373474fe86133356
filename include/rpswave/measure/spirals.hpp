#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The cores of spirals and their wavelength, from the `PhaseField`.
ObservableType spirals_observable();

}  // namespace rpswave
