#pragma once

#include <vector>

#include "rpswave/cyclic/modes/modes.hpp"
#include "rpswave/measure/band.hpp"
#include "rpswave/measure/periodogram.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// The fluctuations about the fixed point for large N, at Laplacian weight q.
Modes linear_noise_modes(const Rates& rates, double q = 0);

/// Whether the fixed point is stable, which the linear-noise spectrum needs.
bool has_stationary_theory(const Rates& rates);

/// One species' two-sided spectrum P.
double species_power(const Modes& modes, double omega);

/// Arrays [shell][frequency]; NaN without a stationary theory.
struct TheorySpectrum {
    std::vector<double> power;
    std::vector<double> sampled;  ///< what the estimator converges to
};

TheorySpectrum theory_spectrum(const System& system, const Sampling& sampling);

/// What the measured variance converges to; subtracting the record's mean lowers it a little.
double theory_variance(const System& system, const Sampling& sampling);

/// The bins within one half width of the line at k = 0, or the nearest three if it is narrower.
Band peak_band(const Rates& rates, const Sampling& sampling);

}  // namespace rpswave
