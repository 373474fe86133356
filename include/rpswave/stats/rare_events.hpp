// The scatter of a mean misleads when few realisations carry it. If none does, it is 0.
#pragma once

#include "rpswave/stats/estimate.hpp"

namespace rpswave {

/// A quantity that each realisation has, and that lies from 0 to `most`.
struct RareEvents {
    double realisations;
    double cluster = 1;  ///< how many realisations may share one event
    double most = 1;

    /// Widens the error as if there had been four more of the rare realisations (after Agresti and
    /// Coull 1998). Then the truth is within five errors even of a count of 0, all but once in
    /// 20,000 times. A quantity that scatters by less than its size keeps its error.
    /// `independent_error` is that of the mean without ties. `unseen` is how far a realisation
    /// could lie from the others, if all are alike.
    Estimate covering(const Estimate& mean, double independent_error, double unseen) const;
};

}  // namespace rpswave
