// Where a model's mean field goes from its start, how long it takes, and whether that state is
// stable on the lattice.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "rpswave/measure/observable.hpp"
#include "rpswave/model/system.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {

/// Why there is no linear-noise theory. The numbers are stored in result files.
enum class Stability { holds, cycle, unstable_wavenumber, neutral, absorbing, unstable, undecided };

struct SteadyState {
    Stability stability = Stability::holds;
    std::vector<double> densities{};  ///< at the fixed point; NaN if none was found
    double event_rate = 0;            ///< per slot, on average over the simulated time
    /// From then on, the path is within the lattice's fluctuations of its last point or cycle.
    double settling_time = 0;
    bool comes_to_rest = false;  ///< with no help from noise
    bool freezes = false;        ///< nothing happens in the end
    double frequency = 0;  ///< of the cycle, or of the fastest mode that turns before it decays
    double effort = 0;     ///< that all this took, in the units of `Engine::advance`
    // The rest are known only if it holds.
    double least_damping = infinity;  ///< of any wave
    /// −damping + i |frequency| at k = 0, the least damped first.
    std::vector<std::complex<double>> uniform_rates{};
    double variance = not_a_number;  ///< of ξ in a cell, roughly, averaged over the species
};

/// Events per slot and unit time at the model's start densities.
double start_event_rate(const System& system);

/// From a uniform start with these densities, for a simulation that ends at `end_time`. Recent
/// answers are remembered, since many parts of a job ask.
SteadyState steady_state(const System& system, std::span<const double> start, double end_time);

/// The same, but `undecided` if the cells of the start head for different states.
SteadyState steady_state(const Measurement& measurement);

}  // namespace rpswave
