#pragma once

#include <map>
#include <optional>
#include <utility>

#include "rpswave/config/sizes.hpp"
#include "rpswave/schedule/pack_run.hpp"
#include "rpswave/schedule/work_queue.hpp"

namespace rpswave {

/// What a rank has finished of a point since the last checkpoint.
struct FinishedWork {
    PointSums sums;
    RealisationSet done;
    std::map<std::uint32_t, Bytes> trajectories;
};

struct PausedRealisation {
    Point point;
    std::uint32_t realisation = 0;  ///< the first that is still wanted of its pack
    Bytes state;
};

struct WorkDone {
    std::uint64_t realisations = 0;
    double events = 0;
    double effort = 0;
    double resumed_effort = 0;  ///< spent by earlier jobs on the realisations taken up

    double busy_seconds = 0;

    WorkDone& operator+=(const WorkDone& more) {
        busy_seconds += more.busy_seconds;
        realisations += more.realisations;
        events += more.events;
        effort += more.effort;
        resumed_effort += more.resumed_effort;
        return *this;
    }
};

/// Simulates, measures and sums a rank's assignments, a slice of effort at a time.
class RealisationRunner {
public:
    explicit RealisationRunner(const Settings& settings)
        : settings_(settings), sums_bytes_(sums_bytes(settings)) {}

    /// With `state`, the assignment's first pack goes on from where `pause` left it.
    void enqueue(const Assignment& assignment, Bytes state = {});

    void work(std::int64_t effort);

    bool idle() const { return queue_.empty(); }
    /// The estimated effort of all that is queued.
    double backlog() const;
    /// Whether the finished work should be moved out of memory.
    bool full() const;

    WorkDone take_progress() { return std::exchange(progress_, {}); }
    std::map<Point, FinishedWork> take_finished();

    /// A copy of the pack in progress, if there is one that is dearer to redo than to save.
    std::optional<PausedRealisation> pause(bool stopping = true);

private:
    struct Queued {
        Assignment assignment;
        Bytes state;
        double effort;  ///< of one pack
    };

    /// The buffers and plans for one point, kept from one realisation to the next.
    struct Tools {
        Tools(const Settings& settings, const Point& its_point);

        Point point;
        PackRun run;
        Tally tally;
        double analysis;  ///< the effort for each realisation
    };

    /// The pack in progress.
    struct Current {
        double spent = 0;
        std::uint32_t next = 0;  ///< the realisation to measure
        bool simulated = false;
    };

    void begin(Queued& next);
    void simulate(const Queued& next, std::int64_t& effort);
    void measure(const Assignment& assignment);
    void commit(const Assignment& assignment);
    FinishedWork& finished_at(const Point& point);
    void count_effort(const Queued& next, double effort);

    const Settings& settings_;
    double sums_bytes_;
    std::deque<Queued> queue_;
    std::unique_ptr<Tools> tools_;
    std::optional<Current> current_;
    std::map<Point, FinishedWork> finished_;
    double held_bytes_ = 0;
    WorkDone progress_;
    bool has_finished_any_ = false;
};

}  // namespace rpswave
