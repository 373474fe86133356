#include "rpswave/cluster/worker.hpp"

#include <thread>

#include "rpswave/cluster/checkpoint.hpp"
#include "rpswave/cluster/stop.hpp"
#include "rpswave/study/cost.hpp"

namespace rpswave {
namespace {

constexpr auto slice_effort = static_cast<std::int64_t>(effort_per_second / 1000);

}  // namespace

Worker::Worker(const Job& job, Workbench& bench) : job_(job), bench_(bench) {}

void Worker::accept(const Order& order) {
    const bool resumed = !order.paused_state.path.empty();
    for (const Assignment& assignment : order.assignments) {
        bench_.enqueue(assignment, resumed ? read_piece(order.paused_state) : Bytes{});
    }
    asked_ = false;
}

void Worker::step() {
    if (bench_.idle() || bench_.full()) {
        // A blocking receive would spin, and take the core from a rank that has work.
        std::this_thread::sleep_for(std::chrono::microseconds(bench_.full() ? 100 : 500));
    } else {
        bench_.work(slice_effort);
        unreported_ += bench_.take_progress();
    }
}

std::optional<Report> Worker::news() {
    // The root may be in a transform as long as our own, so ask that far ahead.
    const double lead = 2 * analysis_effort(job_.settings) + 3 * slice_effort;
    Report report;
    report.wants_work = !asked_ && bench_.backlog() < lead;
    report.full = !told_full_ && bench_.full();
    report.signalled = !told_signal_ && stop_signalled();
    const double interval = std::max(0.2, static_cast<double>(job_.ranks()) / 1000);
    const bool has_progress = unreported_.realisations > 0 || unreported_.effort > 0;
    if (!report.wants_work && !report.full && !report.signalled &&
        !(has_progress && (bench_.idle() || since_report_.seconds() > interval))) {
        return std::nullopt;
    }
    asked_ = asked_ || report.wants_work;
    told_full_ = told_full_ || report.full;
    told_signal_ = told_signal_ || report.signalled;
    report.done = std::exchange(unreported_, {});
    since_report_.restart();
    return report;
}

Report Worker::report_pause() {
    return {.done = std::exchange(unreported_, {}), .pausing = true};
}

void Worker::meet(Pause pause) {
    save_finished(job_, bench_);
    told_full_ = false;
    if (pause == Pause::checkpoint || pause == Pause::stop) {
        save_paused(job_, bench_);
    }
}

}  // namespace rpswave
