#include "rpswave/schedule/realisation_runner.hpp"

#include <optional>

#include "rpswave/schedule/cost.hpp"

namespace rpswave {

RealisationRunner::Tools::Tools(const Settings& settings, const Point& its_point)
    : point(its_point),
      run(settings, point),
      tally(run.tie().lanes),
      analysis(analysis_effort(settings, settings.plan_at(point))) {}

void RealisationRunner::enqueue(const Assignment& assignment, Bytes state) {
    queue_.push_back({assignment, std::move(state), pack_effort(settings_, assignment.point)});
}

void RealisationRunner::work(std::int64_t effort) {
    while (effort > 0 && !idle() && !full()) {
        Queued& next = queue_.front();
        if (!current_) {
            begin(next);
        }
        if (!current_->simulated) {
            simulate(next, effort);
        }
        if (!current_->simulated) {
            continue;
        }
        Assignment& assignment = next.assignment;
        measure(assignment);
        effort -= static_cast<std::int64_t>(tools_->analysis);
        const bool last = current_->next == assignment.first + assignment.lanes;
        count_effort(next, last ? next.effort : tools_->analysis);
        if (last) {
            commit(assignment);
            current_.reset();
            assignment.first += assignment.stride;
            if (--assignment.count == 0) {
                queue_.pop_front();
            }
        }
    }
}

void RealisationRunner::begin(Queued& next) {
    const auto& [point, first, stride, count, lanes] = next.assignment;
    if (!tools_ || tools_->point != point) {
        tools_.reset();  // or two records would be held at once
        tools_ = std::make_unique<Tools>(settings_, point);
    }
    const std::uint32_t width = tools_->run.width();
    tools_->run.restart(first - first % width);
    // Whoever finishes a tied pack needs the mean of all of it.
    const bool completes_tie = tools_->run.tie().lanes > 1 && (first + lanes) % width == 0;
    current_ = Current{.next = completes_tie ? first - first % width : first};
    if (!next.state.empty()) {
        const Bytes state = std::exchange(next.state, {});
        ByteReader in(state);
        const auto share = in.get<double>();
        current_->spent = tools_->run.load(in) ? share * next.effort : 0;
        progress_.resumed_effort += current_->spent;
    }
}

void RealisationRunner::simulate(const Queued& next, std::int64_t& effort) {
    const auto events = [&] {
        std::uint64_t sum = 0;
        for (std::uint32_t i = 0; i < next.assignment.lanes; ++i) {
            sum += tools_->run.events((next.assignment.first + i) % tools_->run.width());
        }
        return sum;
    };
    const std::int64_t effort_before = effort;
    const std::uint64_t events_before = events();
    current_->simulated = tools_->run.advance(effort);
    progress_.events += static_cast<double>(events() - events_before);
    count_effort(next, static_cast<double>(effort_before - effort));
}

// Progress is counted against the estimate, so that the shares add up to the whole.
void RealisationRunner::count_effort(const Queued& next, double effort) {
    const double step = std::min(effort, next.effort - current_->spent);
    progress_.effort += step;
    current_->spent += step;
}

FinishedWork& RealisationRunner::finished_at(const Point& point) {
    const auto [entry, is_new] = finished_.try_emplace(point);
    held_bytes_ += is_new ? sums_bytes_ : 0;
    return entry->second;
}

void RealisationRunner::measure(const Assignment& assignment) {
    const std::uint32_t realisation = current_->next++;
    const std::uint32_t width = tools_->run.width();
    if (realisation < assignment.first) {
        tools_->tally.begin_repeat();
    } else {
        tools_->tally.begin(realisation,
                            width == 1 ? &finished_at(assignment.point).sums : nullptr);
    }
    tools_->run.measure(realisation % width, tools_->tally);
}

void RealisationRunner::commit(const Assignment& assignment) {
    FinishedWork& work = finished_at(assignment.point);
    tools_->tally.commit(work.sums);
    tools_->run.add_ties(assignment.first % tools_->run.width() == 0, work.sums);
    for (std::uint32_t realisation = assignment.first;
         realisation < assignment.first + assignment.lanes; ++realisation) {
        work.done.insert(realisation);
        if (realisation < settings_.trajectories) {
            const Bytes& counts = work.trajectories[realisation] =
                tools_->run.trajectory(realisation % tools_->run.width());
            held_bytes_ += static_cast<double>(counts.size());
        }
    }
    progress_.realisations += assignment.lanes;
    has_finished_any_ = true;
}

double RealisationRunner::backlog() const {
    double effort = current_ ? -current_->spent : 0;
    for (const auto& queued : queue_) {
        effort += queued.effort * queued.assignment.count;
    }
    return effort;
}

bool RealisationRunner::full() const {
    return held_bytes_ >= std::max(held_bytes_target, 2 * sums_bytes_);
}

std::map<Point, FinishedWork> RealisationRunner::take_finished() {
    held_bytes_ = 0;
    return std::exchange(finished_, {});
}

std::optional<PausedRealisation> RealisationRunner::pause(bool stopping) {
    if (!current_) {
        return std::nullopt;
    }
    // Jobs that are each too short for a pack must still get on.
    constexpr double saved_bytes_per_second = 30e6;
    const bool cheap =
        current_->spent / effort_per_second < tools_->run.saved_bytes() / saved_bytes_per_second;
    if (cheap && (has_finished_any_ || !stopping)) {
        return std::nullopt;
    }
    const Queued& pack = queue_.front();
    ByteWriter out;
    out.put(current_->spent / pack.effort);
    tools_->run.save(out);
    return PausedRealisation{pack.assignment.point, pack.assignment.first, out.take()};
}

}  // namespace rpswave
