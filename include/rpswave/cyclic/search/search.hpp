#pragma once

#include <functional>
#include <optional>
#include <set>

#include "rpswave/cyclic/search/crossing.hpp"

namespace rpswave {

/// The reading at a target, or nothing while the target lacks realisations.
using MarginLookup = std::function<std::optional<Reading>(const Target&)>;

struct SearchState {
    std::vector<CurveSummary> curves;
    std::vector<Target> next;  ///< empty once every curve has ended
};

/// Follows the search for μ* on each of this shard's curves as far as the measurements go.
///
/// The search keeps no state. Each stage measures two new points, chosen from the earlier stages
/// alone, and the tolerance and the budget only decide where the sequence ends. So a resumed or
/// tightened search retraces its steps and goes on exactly as a single one would.
///
/// `plain_curves` were begun without the refined estimator's sums, and keep the plain one's path.
SearchState follow_search(const Settings& settings, const std::set<Point>& plain_curves,
                          const MarginLookup& lookup);

/// The least `budget` with which a search can end: two stages of two points.
double least_budget(const PointPlan& plan);

/// About how many packs each stage of the search will spend on a curve.
std::vector<double> expected_stages(const Settings& settings, const Point& curve);

}  // namespace rpswave
