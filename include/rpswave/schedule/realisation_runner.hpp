#pragma once

#include <map>
#include <utility>

#include "rpswave/analysis/summary.hpp"
#include "rpswave/engine/recorder.hpp"
#include "rpswave/schedule/work_queue.hpp"

namespace rpswave {

/// What a rank has finished of a point since the last checkpoint.
struct FinishedWork {
    FinishedWork(const Settings& settings, const Point& point) : tally(settings, point) {}

    Tally tally;
    RealisationSet done;
    std::map<std::uint32_t, Bytes> trajectories;
};

struct PausedRealisation {
    Point point;
    std::uint32_t realisation = 0;
    Bytes state;
};

struct WorkDone {
    std::uint64_t realisations = 0;
    double events = 0;
    double effort = 0;
    double resumed_effort = 0;  ///< spent by earlier jobs on the realisations taken up

    WorkDone& operator+=(const WorkDone& more) {
        realisations += more.realisations;
        events += more.events;
        effort += more.effort;
        resumed_effort += more.resumed_effort;
        return *this;
    }
};

/// Simulates, analyses and tallies a rank's assignments, a slice of effort at a time.
class RealisationRunner {
public:
    explicit RealisationRunner(const Settings& settings) : settings_(settings) {}

    /// With `state`, the assignment's first realisation goes on from where `pause` left it.
    void enqueue(const Assignment& assignment, Bytes state = {});

    void work(std::int64_t effort);

    bool idle() const { return queue_.empty(); }
    /// The estimated effort of all that is queued.
    double backlog() const;
    /// Whether the finished work should be moved out of memory.
    bool full() const;

    WorkDone take_progress() { return std::exchange(progress_, {}); }
    std::map<Point, FinishedWork> take_finished();

    /// A copy of the realisation in progress, if there is one.
    std::optional<PausedRealisation> pause() const;

private:
    struct Queued {
        Assignment assignment;
        Bytes state;
        double effort;  ///< of one realisation
    };

    /// The buffers and plans for one point, kept from one realisation to the next.
    struct Tools {
        Tools(const Settings& settings, const System& its_system)
            : system(its_system),
              recorder(settings.engine, system, settings.sampling),
              observer(system, settings.sampling) {}

        System system;
        Recorder recorder;
        Observer observer;
    };

    void begin(Queued& next);
    void finish(Assignment& assignment);

    const Settings& settings_;
    std::deque<Queued> queue_;
    std::optional<Tools> tools_;
    std::optional<double> spent_;  ///< on the realisation in progress
    std::map<Point, FinishedWork> finished_;
    double held_bytes_ = 0;
    WorkDone progress_;
};

}  // namespace rpswave
