#pragma once

#include <optional>

#include "rpswave/stats/jackknife.hpp"

namespace rpswave {

/// The highest P(ω) over P(0) of a process in continuous time, from its autocovariances at the lags
/// 0, 1, 2 and so on. Nothing if they have not died away by the last lag.
std::optional<Estimate> peak_over_zero(const Resamples& covariances);

}  // namespace rpswave
