// The built-in model's work of releases 1.0.0 and 1.1.0. It keeps the values that those gave, and a
// search keeps the path that it would have taken there.
#pragma once

#include "rpswave/analysis/summary.hpp"
#include "rpswave/cyclic/search/crossing.hpp"

namespace rpswave {

/// Format 1 held a point's sums as two bare arrays. This gives their positions names.
void add_format_1_sums(const Measurement& measurement, const UnnamedSums& stored, PointSums& sums);

/// Which release began a point, as far as that changes how it is read. The oldest is last.
enum class Vintage {
    today,
    early_fit,   ///< 1.1.0, which fitted one exponential to the near lags
    plain_sums,  ///< 1.0.0, which also lacked the sums of the refined estimator
};

Vintage vintage_of(const Measurement& measurement, const PointSums& sums);

/// The reading by which those releases steered a search.
Reading early_reading(const PointStudy& study, const PointSums& sums);

}  // namespace rpswave
