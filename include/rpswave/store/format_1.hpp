#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/store/resume_group.hpp"

namespace rpswave {

/// Format 1 held a point's sums as two bare arrays. This gives their positions names.
void add_format_1_sums(const Measurement& measurement, const Source& source, PointSums& sums);

}  // namespace rpswave
