#include "rpswave/cluster/worker.hpp"

#include <optional>
#include <thread>
#include <utility>

#include "rpswave/cluster/checkpoint.hpp"
#include "rpswave/platform/stop.hpp"
#include "rpswave/schedule/cost.hpp"

namespace rpswave {
namespace {

constexpr auto slice_effort = static_cast<std::int64_t>(effort_per_second / 1000);

}  // namespace

Worker::Worker(const Job& job, RealisationRunner& runner) : job_(job), runner_(runner) {}

void Worker::accept(const WorkOrder& order) {
    const bool resumed = !order.paused_state.path.empty();
    for (const Assignment& assignment : order.assignments) {
        runner_.enqueue(assignment, resumed ? read_piece(order.paused_state) : Bytes{});
    }
    asked_ = false;
}

void Worker::step() {
    if (runner_.idle() || runner_.full()) {
        // A blocking receive would spin, and take the core from a rank that has work.
        std::this_thread::sleep_for(std::chrono::microseconds(runner_.full() ? 100 : 500));
    } else {
        const Stopwatch busy;
        runner_.work(slice_effort);
        unreported_.busy_seconds += busy.seconds();
        unreported_ += runner_.take_progress();
    }
}

std::optional<WorkerStatus> Worker::news() {
    // The root may be in a transform as long as our own, so ask that far ahead.
    const double lead =
        2 * analysis_effort(job_.settings, {&engine_types().front()}) + 3 * slice_effort;
    WorkerStatus report;
    report.wants_work = !asked_ && runner_.backlog() < lead;
    report.full = !told_full_ && runner_.full();
    report.signalled = !told_signal_ && stop_signalled();
    const double interval = std::max(0.2, static_cast<double>(job_.ranks()) / 1000);
    const bool has_progress = unreported_.realisations > 0 || unreported_.effort > 0;
    if (!report.wants_work && !report.full && !report.signalled &&
        !(has_progress && (runner_.idle() || since_report_.seconds() > interval))) {
        return std::nullopt;
    }
    asked_ = asked_ || report.wants_work;
    told_full_ = told_full_ || report.full;
    told_signal_ = told_signal_ || report.signalled;
    report.done = std::exchange(unreported_, {});
    since_report_.restart();
    return report;
}

WorkerStatus Worker::report_pause() {
    return {.done = std::exchange(unreported_, {}), .pausing = true};
}

void Worker::meet(Pause pause) {
    save_finished(job_, runner_);
    told_full_ = false;
    if (pause == Pause::checkpoint || pause == Pause::stop) {
        save_paused(job_, runner_, pause == Pause::stop);
    }
    // A stop has no time to spare, and after the last stage the result takes the place of all.
    if (pause == Pause::checkpoint || pause == Pause::flush) {
        fold_checkpoints(job_);
    }
}

}  // namespace rpswave
