#pragma once

#include <map>

#include "rpswave/config/search.hpp"
#include "rpswave/schedule/work_queue.hpp"
#include "rpswave/store/saved_work.hpp"

namespace rpswave {

/// What a sweep, or a search, still needs, given the work in a saved work.
class RemainingWork {
public:
    RemainingWork(const Settings& settings, const SavedWork& saved)
        : settings_(settings),
          saved_(saved),
          path_(settings.searches() ? settings.search()->begin(settings) : nullptr) {}

    bool searching() const { return path_ != nullptr; }
    const SavedWork& saved() const { return saved_; }

    /// The targets to reach before asking again. Empty when nothing is left.
    std::vector<Target> next();

    /// Whether all that the settings ask for is there. A point that was once asked for more may
    /// still have gaps beyond that, which `next` fills.
    bool meets_settings();

    /// The realisations that `next` lacks.
    std::uint64_t missing() { return queue_of(next()).size(); }
    std::uint64_t missing_packs() { return queue_of(next()).packs(); }

    /// How a target's realisations are shared among jobs; a search shares out curves instead.
    Shard shard() const { return searching() ? Shard{} : settings_.shard; }

    /// The points of the result, in order.
    std::vector<Point> points();
    std::vector<Row> curves(const std::vector<Row>& points);
    std::size_t trajectories() const;

private:
    WorkQueue queue_of(const std::vector<Target>& targets) const;
    SearchPath::Stage search();

    const Settings& settings_;
    const SavedWork& saved_;
    std::unique_ptr<SearchPath> path_;  ///< null for a sweep
};

}  // namespace rpswave
