// Whether a model has a stable uniform state on its lattice, and how quickly that relaxes.
#pragma once

#include <complex>
#include <vector>

#include "rpswave/model/system.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {

/// Why there is no linear-noise theory. The numbers are stored in result files.
enum class Stability { holds, cycle, unstable_wavenumber, neutral, absorbing, unstable };

struct SteadyState {
    Stability stability = Stability::holds;
    std::vector<double> densities;  ///< at the fixed point; NaN if none was found
    double event_rate = 0;          ///< per slot, there or else at the start
    // The rest are known only if it holds.
    double least_damping = infinity;  ///< of any wave
    /// −damping + i |frequency| at k = 0, the least damped first.
    std::vector<std::complex<double>> uniform_rates{};
    double variance = not_a_number;  ///< of ξ in a cell, roughly, averaged over the species
};

/// Events per slot and unit time at the start densities.
double start_event_rate(const System& system);

/// Recent answers are remembered, since many parts of a job ask.
SteadyState steady_state(const System& system);

}  // namespace rpswave
