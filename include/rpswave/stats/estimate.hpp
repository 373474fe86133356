#pragma once

#include "rpswave/support/numbers.hpp"

namespace rpswave {

/// A measured value and its standard error; NaN where there is none.
struct Estimate {
    double value = not_a_number;
    double error = not_a_number;
};

}  // namespace rpswave
