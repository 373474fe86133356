#include "rpswave/schedule/realisation_runner.hpp"

#include "rpswave/schedule/cost.hpp"

namespace rpswave {

void RealisationRunner::enqueue(const Assignment& assignment, Bytes state) {
    queue_.push_back(
        {assignment, std::move(state), realisation_effort(settings_, assignment.point)});
}

void RealisationRunner::work(std::int64_t effort) {
    while (effort > 0 && !idle() && !full()) {
        Queued& next = queue_.front();
        if (!spent_) {
            begin(next);
        }
        const std::int64_t before = effort;
        const std::uint64_t events = tools_->recorder.events();
        const bool complete = tools_->recorder.advance(effort);
        progress_.events += static_cast<double>(tools_->recorder.events() - events);

        // Progress is counted against the estimate, so that the shares add up to the whole.
        const double left = next.effort - *spent_;
        const double step = complete ? left : std::min(left, static_cast<double>(before - effort));
        progress_.effort += step;
        *spent_ += step;
        if (complete) {
            finish(next.assignment);
            effort -= static_cast<std::int64_t>(analysis_effort(settings_));
        }
        if (next.assignment.count == 0) {
            queue_.pop_front();
        }
    }
}

void RealisationRunner::begin(Queued& next) {
    const System system = settings_.system_at(next.assignment.point);
    if (!tools_ || tools_->system != system) {
        tools_.emplace(settings_, system);
    }
    const StreamKey key = stream_key(system, settings_.seed, next.assignment.first);
    tools_->recorder.restart(key, settings_.start.state(system, key));
    spent_ = 0;
    if (!next.state.empty()) {
        const Bytes state = std::exchange(next.state, {});
        ByteReader in(state);
        spent_ = in.get<double>() * next.effort;
        progress_.resumed_effort += *spent_;
        tools_->recorder.load(in);
    }
}

void RealisationRunner::finish(Assignment& assignment) {
    const auto [entry, is_new] =
        finished_.try_emplace(assignment.point, settings_, assignment.point);
    FinishedWork& work = entry->second;
    held_bytes_ += is_new ? sums_bytes(settings_) : 0;

    const auto record = tools_->recorder.record();
    work.tally.add(tools_->observer.observe(record), assignment.first, tools_->recorder.events());
    work.done.insert(assignment.first);
    if (assignment.first < settings_.trajectories) {
        ByteWriter out;
        out.put_all(record);
        work.trajectories[assignment.first] = out.take();
        held_bytes_ += static_cast<double>(record.size_bytes());
    }
    assignment.first += assignment.stride;
    --assignment.count;
    ++progress_.realisations;
    spent_.reset();
}

double RealisationRunner::backlog() const {
    double effort = -spent_.value_or(0);
    for (const auto& queued : queue_) {
        effort += queued.effort * queued.assignment.count;
    }
    return effort;
}

bool RealisationRunner::full() const {
    return held_bytes_ >= std::max(held_bytes_target, 2 * sums_bytes(settings_));
}

std::map<Point, FinishedWork> RealisationRunner::take_finished() {
    held_bytes_ = 0;
    return std::exchange(finished_, {});
}

std::optional<PausedRealisation> RealisationRunner::pause() const {
    if (!spent_) {
        return std::nullopt;
    }
    const Queued& current = queue_.front();
    ByteWriter out;
    out.put(*spent_ / current.effort);
    tools_->recorder.save(out);
    return PausedRealisation{current.assignment.point, current.assignment.first, out.take()};
}

}  // namespace rpswave
