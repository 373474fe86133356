// From a point's sums to the numbers, arrays and flags that a result holds.
#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// All that a result file holds about a point, but for its trajectories.
struct PointResult {
    Row summary;
    Arrays arrays{};
};

/// A point, and how it is measured and judged.
struct PointStudy {
    PointStudy(const Settings& its_settings, const Point& its_point)
        : settings(its_settings), point(its_point), measurement(settings.measurement_at(point)) {}

    /// The measured numbers alone. It needs no sums per bin.
    Row measure(const PointSums& sums) const;
    /// The same with the theories' numbers.
    Row summarise(const PointSums& sums) const;
    /// The theories alone.
    PointResult predict() const;
    /// The measured numbers, the theories, and how they compare.
    PointResult conclude(const PointSums& sums) const;

    /// Whether the sampling is too short or too coarse for what the row has measured.
    Flags sampling_flags(const Row& row) const;

    const Settings& settings;
    Point point;
    Measurement measurement;
    bool in_haste = false;  ///< as in `TheoryRequest`
};

}  // namespace rpswave
