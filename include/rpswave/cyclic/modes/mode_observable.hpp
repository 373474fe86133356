// The damping and the frequency of the modes, and whether those have settled.
#pragma once

#include "rpswave/cyclic/modes/mode_estimates.hpp"

namespace rpswave {

ObservableType modes_observable();

/// Fills in a row's modes, and returns the flags that they deserve.
Flags put_modes(const ModeEstimates& modes, Row& row);

}  // namespace rpswave
