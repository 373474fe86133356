#pragma once

#include <optional>
#include <utility>

#include "rpswave/cluster/messages.hpp"
#include "rpswave/store/remaining_work.hpp"

namespace rpswave {

struct StageProgress {
    WorkDone done;
    std::uint64_t saved_before = 0;  ///< realisations, when the stage began
    std::uint64_t realisations = 0;  ///< in the stage
    double effort = 0;
};

/// The root's account of one stage: what is left to hand out, and who waits for it.
class Dispatcher {
public:
    Dispatcher(const Settings& settings, RemainingWork& remaining, std::size_t ranks);

    void take_status(int rank, const WorkerStatus& report);

    /// The next waiting rank and its work, if there is both.
    std::optional<std::pair<int, WorkOrder>> next_order();

    bool finished() const { return progress_.done.realisations == progress_.realisations; }
    bool signalled() const { return signalled_; }
    /// Whether a rank has reported full since the last call.
    bool take_full() { return std::exchange(full_, false); }
    const StageProgress& progress() const { return progress_; }

private:
    double ranks_;
    const SavedWork& saved_;
    WorkQueue queue_;
    std::deque<Assignment> paused_;
    std::deque<int> waiting_;
    StageProgress progress_;
    bool signalled_ = false;
    bool full_ = false;
};

}  // namespace rpswave
