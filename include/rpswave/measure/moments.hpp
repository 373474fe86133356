#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The realisations and their events, and each species' density and variance. It comes first in
/// every list, since the others' reports use its numbers.
ObservableType moments_observable();

/// The largest inflation that the packs show in the densities and the variances. NaN if they are
/// too few to show any.
double observed_inflation(const Measurement& measurement, const PointSums& sums);

/// The variance between records of a species' mean total, over the number of slots. Its error is
/// that of a normal distribution.
Estimate variance_between_records(const Measurement& measurement, const PointSums& sums,
                                  std::size_t species);

}  // namespace rpswave
