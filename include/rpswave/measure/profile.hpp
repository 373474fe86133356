#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The mean density along x against time, and its spread about the centre.
ObservableType profile_observable();

}  // namespace rpswave
