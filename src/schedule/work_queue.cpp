#include "rpswave/schedule/work_queue.hpp"

#include <algorithm>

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

void WorkQueue::add(const Target& target, const Shard& shard, const RealisationSet& skipped,
                    double effort, std::uint32_t width) {
    const std::uint32_t stride = shard.count * width;
    const std::uint32_t extent = skipped.extent();
    bool in_run = false;  // of whole packs
    for (std::uint32_t pack = first_of_shard(shard, target.point) * width;
         pack < target.realisations; pack += stride) {
        // Beyond all that is done, the run goes on to the last pack, which may be partial.
        if (in_run && pack >= extent) {
            const std::uint32_t packs = (target.realisations - 1 - pack) / stride;
            runs_.back().assignment.count += packs;
            size_ += std::uint64_t{packs} * width;
            effort_ += packs * effort;
            pack += packs * stride;
        }
        for (std::uint32_t first = pack; first < pack + width;) {
            const std::uint32_t lanes = lanes_wanted(target, skipped, first, width);
            if (lanes == width && in_run) {
                ++runs_.back().assignment.count;
            } else if (lanes > 0) {
                runs_.push_back({{target.point, first, stride, 1, lanes}, effort});
            }
            in_run = lanes == width;
            size_ += lanes;
            effort_ += lanes > 0 ? effort : 0;
            first += std::max(lanes, 1U);
        }
    }
}

std::uint64_t WorkQueue::packs() const {
    std::uint64_t packs = 0;
    for (const Run& run : runs_) {
        packs += run.assignment.count;
    }
    return packs;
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
        auto& [rest, each] = runs_.front();
        Assignment& taken = batch.emplace_back(rest);
        taken.count = static_cast<std::uint32_t>(std::clamp<double>(effort / each, 1, rest.count));
        rest.first += taken.count * rest.stride;
        rest.count -= taken.count;
        size_ -= std::uint64_t{taken.count} * taken.lanes;
        effort_ -= taken.count * each;
        effort -= taken.count * each;
        if (rest.count == 0) {
            runs_.pop_front();
        }
    }
    return batch;
}

}  // namespace rpswave
