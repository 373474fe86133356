#pragma once

#include "rpswave/stats/jackknife.hpp"

namespace rpswave {

/// The highest of an array's values from `first` on, over its value at 0. The highest of noisy
/// values is biased, so each quarter of the groups is read where the other three peak. The error
/// allows for a peak elsewhere. NaN with fewer than eight groups.
Estimate highest_ratio(const Resamples& values, std::size_t first);

}  // namespace rpswave
