#pragma once

#include "rpswave/schedule/realisation_runner.hpp"
#include "rpswave/store/resume_group.hpp"

// The conversation between the root and a worker during a stage of work.
namespace rpswave {

inline constexpr int status_tag = 1;
inline constexpr int order_tag = 2;

/// Why all ranks interrupt their work and meet.
enum class Pause {
    none,
    flush,       ///< a rank's memory is full: save the finished work
    checkpoint,  ///< save the realisations in progress too
    stop,        ///< the same, and then leave
    finish,      ///< the stage is done
};

/// From a worker.
struct WorkerStatus {
    WorkDone done;
    bool wants_work = false;
    bool full = false;
    bool signalled = false;
    bool pausing = false;  ///< the answer to a pause, so that no report is left in flight

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
        archive& done& wants_work& full& signalled& pausing;
    }
};

/// From the root: a pause, or else work.
struct WorkOrder {
    Pause pause = Pause::none;
    std::vector<Assignment> assignments;
    Source paused_state;  ///< with a path if the one assignment goes on from there

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
        archive& pause& assignments& paused_state;
    }
};

}  // namespace rpswave
