#include "rpswave/schedule/work_queue.hpp"

#include <algorithm>
#include <utility>

namespace rpswave {

std::uint32_t lanes_wanted(const Target& target, const RealisationSet& skipped, std::uint32_t first,
                           std::uint32_t width) {
    const std::uint32_t end = std::min(target.realisations, (first / width + 1) * width);
    std::uint32_t lanes = 0;
    while (first + lanes < end && !skipped.contains(first + lanes)) {
        ++lanes;
    }
    return lanes;
}

void WorkQueue::Run::pass(std::uint32_t lanes) {
    while (lanes > 0 || (!ended() && skipped.contains(next))) {
        next += std::max(std::exchange(lanes, 0), 1U);
        if (next % width == 0) {
            next += stride - width;
        }
    }
}

Assignment WorkQueue::Run::take(std::uint32_t most) {
    Assignment taken{target.point, next, stride, 1, lanes_wanted(target, skipped, next, width)};
    pass(taken.lanes);
    if (!ended()) {
        taken.stride = next - taken.first;
    }
    while (taken.count < most && !ended() && next == taken.first + taken.count * taken.stride &&
           lanes_wanted(target, skipped, next, width) == taken.lanes) {
        // Beyond all that is done, whole packs need no looking at.
        if (next >= skipped.extent() && taken.lanes == width && taken.stride == stride) {
            const std::uint32_t packs =
                std::min(most - taken.count - 1, (target.realisations - width - next) / stride);
            taken.count += packs;
            next += packs * stride;
        }
        ++taken.count;
        pass(taken.lanes);
    }
    return taken;
}

void WorkQueue::add(const Target& target, const Shard& shard, const RealisationSet& skipped,
                    double effort, std::uint32_t width) {
    Run run{target, skipped,
            width,  shard.count * width,
            effort, first_of_shard(shard, target.point) * width};
    run.pass(0);
    if (run.ended()) {
        return;
    }
    const std::uint32_t first = run.next;
    while (!run.ended()) {
        const Assignment packs = run.take(target.realisations);
        size_ += std::uint64_t{packs.count} * packs.lanes;
        packs_ += packs.count;
        effort_ += packs.count * effort;
    }
    run.next = first;
    runs_.push_back(std::move(run));
}

void WorkQueue::sort() {
    std::stable_sort(runs_.begin(), runs_.end(),
                     [](const Run& a, const Run& b) { return a.effort > b.effort; });
}

std::vector<Assignment> WorkQueue::take(double effort) {
    // Keeps the message small enough to arrive in one piece while the root goes on with its work.
    constexpr std::size_t most_assignments = 32;
    std::vector<Assignment> batch;
    while (!runs_.empty() && batch.size() < most_assignments &&
           (batch.empty() || runs_.front().effort <= effort)) {
        Run& run = runs_.front();
        const Assignment& taken = batch.emplace_back(run.take(static_cast<std::uint32_t>(
            std::clamp<double>(effort / run.effort, 1, run.target.realisations))));
        size_ -= std::uint64_t{taken.count} * taken.lanes;
        packs_ -= taken.count;
        effort_ -= taken.count * run.effort;
        effort -= taken.count * run.effort;
        if (run.ended()) {
            runs_.pop_front();
        }
    }
    return batch;
}

}  // namespace rpswave
