#pragma once

#include <vector>

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/modes/modes.hpp"
#include "rpswave/measure/band.hpp"
#include "rpswave/measure/periodogram.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {

/// The fluctuations about the fixed point for large N, at Laplacian weight q.
Modes linear_noise_modes(const Rates& rates, double q = 0);

/// Whether the fixed point is stable, which the linear-noise spectrum needs.
bool has_stationary_theory(const Rates& rates);

/// One species' two-sided spectrum P.
double species_power(const Modes& modes, double omega);

/// NaN without a stationary theory.
TheorySpectrum theory_spectrum(const CyclicSystem& system, const Sampling& sampling);

/// Of one species' ξ in a cell. The fixed point must be stable.
double stationary_variance(const Rates& rates, const Lattice& lattice);

/// What the measured variance converges to; subtracting the record's mean lowers it a little.
double theory_variance(const CyclicSystem& system, const Sampling& sampling);

/// The bins within one half width of the line at k = 0, or the nearest three if it is narrower.
Band peak_band(const Rates& rates, const Sampling& sampling);

/// The paper's theory, as a row of the model's list.
Theory linear_noise_theory();

}  // namespace rpswave
