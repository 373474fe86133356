#include "rpswave/cluster/ensemble.hpp"

#include "rpswave/cluster/checkpoint.hpp"
#include "rpswave/cluster/checkpoint_interval.hpp"
#include "rpswave/cluster/dispatcher.hpp"
#include "rpswave/cluster/outbox.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/cluster/worker.hpp"

namespace rpswave {
namespace {

bool ends_stage(Pause pause) {
    return pause == Pause::stop || pause == Pause::finish;
}

Pause follow_stage(const Job& job, Worker& worker) {
    Outbox outbox(job.world);
    while (true) {
        if (const auto report = worker.news()) {
            outbox.post(root_rank, status_tag, *report);
        }
        outbox.forget_delivered();
        worker.step();
        while (job.world.iprobe(root_rank, order_tag)) {
            WorkOrder order;
            job.world.recv(root_rank, order_tag, order);
            if (order.pause == Pause::none) {
                worker.accept(order);
                continue;
            }
            outbox.post(root_rank, status_tag, worker.report_pause());
            outbox.wait_for_delivery();
            worker.meet(order.pause);
            if (ends_stage(order.pause)) {
                return order.pause;
            }
        }
    }
}

/// The root serves the others between slices of its own work.
class StageLeader {
public:
    StageLeader(const Job& job, Leader& leader, Worker& worker)
        : job_(job),
          leader_(leader),
          worker_(worker),
          outbox_(job.world),
          dispatcher_(job.settings, leader.remaining, job.ranks()) {}

    Pause lead() {
        while (true) {
            serve();
            worker_.step();
            const Pause pause = pause_due();
            if (pause != Pause::none) {
                call_pause(pause);
            }
            leader_.show_progress(dispatcher_.progress());
            if (ends_stage(pause)) {
                return pause;
            }
        }
    }

private:
    bool receive_status(int from) {
        WorkerStatus report;
        const int rank = job_.world.recv(from, status_tag, report).source();
        dispatcher_.take_status(rank, report);
        return report.pausing;
    }

    void serve() {
        if (const auto report = worker_.news()) {
            dispatcher_.take_status(root_rank, *report);
        }
        while (const auto waiting = job_.world.iprobe(mpi::any_source, status_tag)) {
            receive_status(waiting->source());
        }
        while (const auto next = dispatcher_.next_order()) {
            if (next->first == root_rank) {
                worker_.accept(next->second);
            } else {
                outbox_.post(next->first, order_tag, next->second);
            }
        }
        outbox_.forget_delivered();
    }

    Pause pause_due() {
        if (dispatcher_.finished()) {
            return Pause::finish;
        }
        if (dispatcher_.signalled() || leader_.deadline.reached()) {
            return Pause::stop;
        }
        const double waited = since_checkpoint_.seconds();
        if (waited >= checkpoint_interval(job_.settings.checkpoint, process_seconds() - waited,
                                          leader_.checkpoint_seconds)) {
            return Pause::checkpoint;
        }
        return dispatcher_.take_full() ? Pause::flush : Pause::none;
    }

    void call_pause(Pause pause) {
        const Stopwatch saving;
        for (int rank = 1; rank < job_.world.size(); ++rank) {
            outbox_.post(rank, order_tag, WorkOrder{pause, {}, {}});
        }
        dispatcher_.take_status(root_rank, worker_.report_pause());
        for (int rank = 1; rank < job_.world.size(); ++rank) {
            while (!receive_status(rank)) {
            }
        }
        outbox_.wait_for_delivery();
        worker_.meet(pause);
        dispatcher_.take_full();
        leader_.deadline.note_save(saving.seconds());
        if (pause == Pause::checkpoint) {
            leader_.checkpoint_seconds = saving.seconds();
        }
        if (pause != Pause::flush) {
            since_checkpoint_.restart();
        }
    }

    const Job& job_;
    Leader& leader_;
    Worker& worker_;
    Outbox outbox_;
    Stopwatch since_checkpoint_;
    Dispatcher dispatcher_;
};

}  // namespace

void run_ensemble(const Job& job, Leader* leader) {
    RealisationRunner runner(job.settings);
    while (true) {
        bool more = false;
        on_root(job.world, [&] { more = !leader->remaining.next().empty(); });
        mpi::broadcast(job.world, more, root_rank);
        if (!more) {
            return;
        }
        fold_checkpoints(job);
        Worker worker(job, runner);
        const Pause end =
            job.is_root() ? StageLeader(job, *leader, worker).lead() : follow_stage(job, worker);
        if (end == Pause::stop) {
            return;
        }
    }
}

}  // namespace rpswave
