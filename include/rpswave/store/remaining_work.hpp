#pragma once

#include <map>

#include "rpswave/cyclic/search/search.hpp"
#include "rpswave/schedule/work_queue.hpp"
#include "rpswave/store/saved_work.hpp"

namespace rpswave {

/// What a sweep, or a search for μ*, still needs, given the work in a saved work.
class RemainingWork {
public:
    RemainingWork(const Settings& settings, const Method& method, const SavedWork& saved)
        : settings_(settings), saved_(saved), searching_(method.searches) {}

    bool searching() const { return searching_; }
    const SavedWork& saved() const { return saved_; }

    /// The targets to reach before asking again. Empty when nothing is left.
    std::vector<Target> next();

    /// The realisations that `next` lacks.
    std::uint64_t missing() { return queue_of(next()).size(); }
    std::uint64_t missing_packs() { return queue_of(next()).packs(); }

    /// How a target's realisations are shared among jobs; a search shares out curves instead.
    Shard shard() const { return searching_ ? Shard{} : settings_.shard; }

    /// The points of the result, in order.
    std::vector<Point> points();
    std::vector<CurveSummary> curves(const std::vector<PointSummary>& points);
    std::size_t trajectories() const;

private:
    WorkQueue queue_of(const std::vector<Target>& targets) const;
    void date_curves();
    SearchState search();

    const Settings& settings_;
    const SavedWork& saved_;
    bool searching_;
    std::map<Point, Reading> readings_;
    /// The points looked at so far; and the curves that 1.0.0, or it or 1.1.0, began.
    std::set<Point> dated_, plain_curves_, early_curves_;
};

}  // namespace rpswave
