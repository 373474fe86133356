#pragma once

#include <optional>

#include "rpswave/cluster/job.hpp"
#include "rpswave/cluster/messages.hpp"
#include "rpswave/support/stopwatch.hpp"

namespace rpswave {

/// A rank's side of a stage. The root has one too, and passes it messages by hand.
class Worker {
public:
    Worker(const Job& job, RealisationRunner& runner);

    void accept(const WorkOrder& order);

    /// Works for about a millisecond, or sleeps if there is nothing to do.
    void step();

    /// A report, if there is something that the root should hear now.
    std::optional<WorkerStatus> news();
    WorkerStatus report_pause();

    /// Takes part in the saving that a pause is for.
    void meet(Pause pause);

private:
    const Job& job_;
    RealisationRunner& runner_;
    WorkDone unreported_;
    Stopwatch since_report_;
    bool asked_ = false;
    bool told_full_ = false;
    bool told_signal_ = false;
};

}  // namespace rpswave
