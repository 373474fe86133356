#pragma once

#include "rpswave/cluster/dispatcher.hpp"
#include "rpswave/cluster/job.hpp"
#include "rpswave/platform/stop.hpp"
#include "rpswave/schedule/realisation_runner.hpp"
#include "rpswave/store/remaining_work.hpp"

namespace rpswave {

/// What only the root needs to lead an ensemble.
struct Leader {
    RemainingWork remaining;
    Deadline deadline;
    std::function<void(const StageProgress&)> show_progress;
    double checkpoint_seconds = 0;  ///< what the last one cost
};

/// Simulates on all ranks, stage after stage, until the remaining work is empty or a signal or the
/// deadline stops it. Either way, all work is then in the output's checkpoints.
/// `leader` is null on every rank but the root.
void run_ensemble(const Job& job, Leader* leader);

}  // namespace rpswave
