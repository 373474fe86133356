#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/store/resume_group.hpp"

namespace rpswave {

/// Format 1 held a point's sums as two bare arrays. This gives their positions names.
void add_format_1_sums(const Measurement& measurement, const Source& source, PointSums& sums);

/// Format 1 has the sums of the plain estimator alone, so work that joins it must use that one.
inline void set_estimator(Settings& settings, const std::string& name) {
    if (!settings.shown("estimator").empty() && !name.empty()) {
        find_key("estimator")->read(settings, {name, "format 1", {}});
    }
}

}  // namespace rpswave
