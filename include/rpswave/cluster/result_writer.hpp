#pragma once

#include "rpswave/cluster/job.hpp"
#include "rpswave/measure/table.hpp"
#include "rpswave/store/remaining_work.hpp"

namespace rpswave {

/// Makes the result from all the work in the root's remaining work, a point to a rank at a time.
/// The other ranks pass no remaining work. Returns the tables on the root.
Tables write_result(const Job& job, RemainingWork* remaining);

}  // namespace rpswave
