#pragma once

#include <algorithm>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

/// What the sampling must be for a point's modes. A time or a rate of 0 sets no limit.
struct SamplingNeeds {
    /// The variance relaxes as exp(−2γt), so three lifetimes leave a quarter of a percent.
    double burn_in() const { return round_to_digits(3 * relaxation, 6); }
    /// Two frequency bins across the line's full width.
    double record_length() const { return two_pi * lifetime; }
    /// Four samples to a period, and a correlation of at least exp(−2) between samples.
    double interval() const { return std::min(two_pi / 4 / frequency, 2 / decay); }

    double relaxation = 0;  ///< the time in which the start is forgotten
    // These three are of the main line of the spectrum.
    double lifetime = 0;
    double frequency = 0;
    double decay = 0;
};

}  // namespace rpswave
