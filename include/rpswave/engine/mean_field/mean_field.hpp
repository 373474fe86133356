#pragma once

#include <functional>
#include <span>
#include <vector>

#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// Integrates the deterministic lattice equations from densities [cell][species], with error
/// control. Returns the record of densities. `report` gets the share that is done, at every step.
std::vector<double> integrate_mean_field(
    const System& system, const Sampling& sampling, std::span<const double> start,
    const std::function<void(double)>& report = [](double) {});

}  // namespace rpswave
