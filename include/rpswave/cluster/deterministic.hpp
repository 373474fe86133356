#pragma once

#include "rpswave/cluster/job.hpp"
#include "rpswave/cluster/lockstep.hpp"
#include "rpswave/measure/table.hpp"

// Results that need no ensemble. The ranks share the points, and the root gets the tables.
namespace rpswave {

Tables write_theory(const Job& job, Lockstep& lockstep);

/// Integrates from the start of each realisation whose trajectory is kept, or else from the first.
Tables write_mean_field(const Job& job, Lockstep& lockstep);

}  // namespace rpswave
