#pragma once

#include <deque>

#include "rpswave/schedule/realisation_set.hpp"

namespace rpswave {

/// Realisations first, first + stride, … of a point.
struct Assignment {
    Point point;
    std::uint32_t first = 0;
    std::uint32_t stride = 1;
    std::uint32_t count = 1;
};

/// The realisations that have yet to be handed out. It knows their cost and no physics.
class WorkQueue {
public:
    /// Adds this shard's realisations of the target, but for those in `skipped`.
    void add(const Target& target, const Shard& shard, const RealisationSet& skipped,
             double effort);

    /// Puts the dearest points first, so that the cheap ones level the ranks at the end.
    void sort();

    /// Work of about this effort; at least one realisation unless the queue is empty.
    std::vector<Assignment> take(double effort);

    bool empty() const { return runs_.empty(); }
    std::uint64_t size() const { return size_; }
    double effort() const { return effort_; }

private:
    struct Run {
        Assignment assignment;
        double effort;  ///< of one realisation
    };

    std::deque<Run> runs_;
    std::uint64_t size_ = 0;
    double effort_ = 0;
};

}  // namespace rpswave
