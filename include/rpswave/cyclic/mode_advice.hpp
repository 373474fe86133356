// What the built-in model's modes need of the sampling, and what to tell a user who lacks it.
#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"

namespace rpswave {

/// From the damping in the row if it is measured, or else from theory.
SamplingNeeds cyclic_needs(const System& general, const Row& row);

/// By linear-noise theory.
double total_decay(const CyclicSystem& system);

Flags cyclic_flags(const Settings& settings, const Measurement& measurement, const Row& row);

/// Names the rates that play no part, and says why the total damping or the correlation length is
/// missing at points whose other modes are not.
std::vector<Advice> cyclic_advice(const Settings& settings, const std::vector<Row>& points);

}  // namespace rpswave
