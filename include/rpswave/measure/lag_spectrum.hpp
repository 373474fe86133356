#pragma once

#include <optional>

#include "rpswave/stats/jackknife.hpp"

namespace rpswave {

struct PeakRatio {
    Estimate ratio{};
    double bias = not_a_number;  ///< the part of its error that is from the sampling
};

/// The highest P(ω) over P(0) of a process in continuous time, from its autocovariances at the lags
/// 0, 1, 2 and so on. Nothing if they have not died away by the last lag.
std::optional<PeakRatio> peak_over_zero(const Resamples& covariances);

}  // namespace rpswave
