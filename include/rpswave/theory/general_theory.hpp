// Linear-noise theory from the table of reactions, as a row for any model, and what follows from
// it.
#pragma once

#include "rpswave/theory/sampling_needs.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {

struct SteadyState;

/// Its spectra have an axis for the species.
Theory general_theory();

/// The bins at k = 0 within one half width of the least damped line; none without a theory.
Band general_peak_band(const SteadyState& state, const Sampling& sampling);

SamplingNeeds general_needs(const SteadyState& state);

}  // namespace rpswave
