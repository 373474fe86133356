#pragma once

#include <cmath>
#include <vector>

#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/rare_events.hpp"

namespace rpswave {

/// For these means of a point. The mean field has no events to miss.
inline RareEvents rare_events_of(const Means& means, const Measurement& measurement,
                                 const PointSums& sums, double most = 1) {
    const NamedSums* found = sums.find(means.schema());
    // A rare event may be more tied than the usual ones that show the inflation.
    constexpr double margin = 2;
    const double cluster = std::fmin(measurement.tie.cluster(measurement.system.capacity),
                                     margin * std::max(observed_inflation(measurement, sums), 0.5));
    return {found != nullptr ? static_cast<double>(found->realisations) : 1,
            measurement.stochastic ? cluster : 0, most};
}

/// How far a realisation's density could lie from this one, which all have so far. Those that have
/// stayed at their start may yet change by an individual. Any others have ended somewhere, and one
/// more might end anywhere.
inline double unseen_density(const Measurement& measurement, std::size_t species, double density) {
    const double individual = 1 / measurement.system.slots();
    const bool is_unmoved =
        std::abs(density - measurement.start_densities[species]) < individual / 2;
    const bool could_invade =
        density < individual / 2 && measurement.system.can_reappear(static_cast<Content>(species));
    return is_unmoved && !could_invade ? individual : 1;
}

}  // namespace rpswave
