#pragma once

#include "rpswave/cluster/collective_errors.hpp"
#include "rpswave/platform/stop.hpp"
#include "rpswave/support/stopwatch.hpp"

namespace rpswave {

/// Lets work that cannot be resumed report progress, and stop on all ranks together.
class Lockstep {
public:
    /// `show` gets the share of the work that is done. It and the deadline matter on the root.
    Lockstep(const mpi::communicator& world, Deadline deadline, std::function<void(double)> show)
        : world_(world), deadline_(deadline), show_(std::move(show)) {}

    /// Collective. On a signal or at the deadline, all ranks throw a SharedFailure.
    void meet(double done) { exchange(done, true); }

    /// For ranks that work apart: call it often, and end with `wait_for_all`.
    void meet_if_due(double done);
    void wait_for_all(double done);

private:
    /// Returns whether any rank is busy.
    bool exchange(double done, bool busy);

    const mpi::communicator& world_;
    Deadline deadline_;
    std::function<void(double)> show_;
    Stopwatch since_meeting_;
};

}  // namespace rpswave
