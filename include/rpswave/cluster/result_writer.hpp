#pragma once

#include "rpswave/cluster/job.hpp"
#include "rpswave/measure/table.hpp"
#include "rpswave/store/remaining_work.hpp"

namespace rpswave {

/// What may cut the writing of a result short. Only the root's counts.
struct WritingLimits {
    double end = infinity;  ///< in `process_seconds`
    /// A merge ends at any signal. A job goes on after the one that ended its simulation.
    bool is_merge = false;
};

/// Makes the result from all the work in the root's remaining work, a point to a rank at a time.
/// The other ranks pass no remaining work. Returns the tables on the root.
/// If it is cut short, all ranks throw a SharedFailure, and the files stay as they were.
Tables write_result(const Job& job, RemainingWork* remaining, const WritingLimits& limits);

}  // namespace rpswave
