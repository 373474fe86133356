#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {

/// Whether the point has enough tied packs for its errors, but sums of so many realisations do not.
inline bool lacks_packs(const Measurement& measurement, const PointSums& sums, const Row& row,
                        double realisations) {
    return !measurement.tie.is_measured && row["inflation"] > Tie::most_inflation &&
           packs_for_errors(sums, static_cast<std::uint64_t>(realisations)).packs == 0;
}

/// Whether an older file has gained too few realisations for the error of a number that nobody
/// asked for. That is then left out, since a flag would condemn the file's other numbers too.
inline bool gained_too_few(const Measurement& measurement, const PointSums& sums, const Row& row,
                           double realisations) {
    return realisations < row.realisations() &&
           (realisations < least_for_an_error || lacks_packs(measurement, sums, row, realisations));
}

}  // namespace rpswave
