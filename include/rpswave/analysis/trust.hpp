#pragma once

#include "rpswave/analysis/summary.hpp"

namespace rpswave {

/// What the sampling must be for a point's modes: the measured ones, or else those of theory.
struct SamplingNeeds {
    SamplingNeeds() = default;
    SamplingNeeds(const System& system, const Estimate& damping);

    /// The variance relaxes as exp(−2γt), so three lifetimes leave a quarter of a percent.
    double burn_in() const { return round_to_digits(3 * relaxation, 6); }

    /// Two frequency bins across the line's full width.
    double record_length() const { return two_pi * lifetime; }

    /// Four samples to a period, and a correlation of at least exp(−2) between samples.
    double interval() const { return std::min(two_pi / 4 / frequency, 2 / decay); }

    double relaxation = 0;
    double lifetime = 0;
    double frequency = 0;
    double decay = 0;  ///< of the cyclic mode at k = 0
};

/// By linear-noise theory, the damping of the total mode, and of the fastest wave that the
/// correlation length rests on.
double total_decay(const System& system);
double wave_decay(const System& system);

std::uint32_t flags_of(const PointStudy& study, const ModeEstimates& modes, const PointSums& sums);

}  // namespace rpswave
