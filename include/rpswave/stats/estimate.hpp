#pragma once

#include <cmath>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

/// A measured value and its standard error; NaN where there is none.
struct Estimate {
    double value = not_a_number;
    double error = not_a_number;
};

/// With an error that includes an independent one.
inline Estimate widened(const Estimate& estimate, double more) {
    return {estimate.value,
            std::isfinite(estimate.error) ? std::hypot(estimate.error, more) : not_a_number};
}

}  // namespace rpswave
