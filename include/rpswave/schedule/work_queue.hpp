#pragma once

#include <deque>

#include "rpswave/schedule/realisation_set.hpp"

namespace rpswave {

/// Packs of a point. Of each, `lanes` realisations are wanted: those from first, first + stride, …
struct Assignment {
    Point point;
    std::uint32_t first = 0;
    std::uint32_t stride = 1;
    std::uint32_t count = 1;
    std::uint32_t lanes = 1;
};

/// How many realisations from `first` on are in its pack and in the target, and not `skipped`.
std::uint32_t lanes_wanted(const Target& target, const RealisationSet& skipped, std::uint32_t first,
                           std::uint32_t width);

/// The realisations that have yet to be handed out. It knows their cost and no physics.
class WorkQueue {
public:
    /// Adds this shard's packs of the target, but for the realisations in `skipped`.
    void add(const Target& target, const Shard& shard, const RealisationSet& skipped, double effort,
             std::uint32_t width = 1);

    /// Puts the dearest points first, so that the cheap ones level the ranks at the end.
    void sort();

    /// Work of about this effort; at least one pack unless the queue is empty.
    std::vector<Assignment> take(double effort);

    bool empty() const { return runs_.empty(); }
    std::uint64_t size() const { return size_; }  ///< in realisations
    std::uint64_t packs() const { return packs_; }
    double effort() const { return effort_; }

private:
    /// What is left of one target. Its gaps are found as it is handed out, since a list of them
    /// would take hundreds of times the room of `skipped`.
    struct Run {
        Target target;
        RealisationSet skipped;
        std::uint32_t width;
        std::uint32_t stride;  ///< between this shard's packs
        double effort;         ///< of one pack
        std::uint32_t next;    ///< a realisation in one of those packs, unless the run has ended

        bool ended() const { return next >= target.realisations; }
        /// Moves `next` on by so many realisations of its pack, and then to one that is wanted.
        void pass(std::uint32_t lanes);
        /// Takes up to so many packs that are evenly spaced and equally full.
        Assignment take(std::uint32_t most);
    };

    std::deque<Run> runs_;
    std::uint64_t size_ = 0;
    std::uint64_t packs_ = 0;
    double effort_ = 0;
};

}  // namespace rpswave
