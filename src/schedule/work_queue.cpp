#include "rpswave/schedule/work_queue.hpp"

#include <algorithm>

namespace rpswave {

void WorkQueue::add(const Target& target, const Shard& shard, const RealisationSet& skipped,
                    double effort) {
    bool in_run = false;
    for (std::uint32_t realisation = first_of_shard(shard, target.point);
         realisation < target.realisations; realisation += shard.count) {
        if (skipped.contains(realisation)) {
            in_run = false;
            continue;
        }
        if (!in_run) {
            runs_.push_back({{target.point, realisation, shard.count, 0}, effort});
            in_run = true;
        }
        ++runs_.back().assignment.count;
        ++size_;
        effort_ += effort;
    }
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
        size_ -= taken.count;
        effort_ -= taken.count * each;
        effort -= taken.count * each;
        if (rest.count == 0) {
            runs_.pop_front();
        }
    }
    return batch;
}

}  // namespace rpswave
