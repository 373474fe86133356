#pragma once

#include "rpswave/analysis/summary.hpp"

namespace rpswave {

/// How well a point's measurements agree with a theory.
struct Verdict {
    enum class Kind { within_errors, within_accuracy, differs, no_theory, too_little_data };

    Kind kind;
    std::string reason;  ///< the departure that decides, or why the theory does not hold
    double percent = 0;  ///< the largest departure
};

Verdict judge(const Settings& settings, const Row& point, const Theory& theory);

}  // namespace rpswave
