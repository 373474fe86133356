#pragma once

#include "rpswave/analysis/summary.hpp"

namespace rpswave {

/// A measured number beside a theory's.
struct Comparison {
    const char* name;
    Estimate measured;
    double predicted;
    double accuracy;

    Estimate ratio() const { return {measured.value / predicted, measured.error / predicted}; }
};

/// The variance, the peak's frequency, the peak band and the damping, against one of `theories`.
std::array<Comparison, 4> comparisons(const PointSummary& point, std::size_t theory);

struct Verdict {
    enum class Kind { within_errors, within_accuracy, differs, no_theory, too_little_data };

    Kind kind;
    std::string reason;  ///< the departure that decides, or why the theory does not hold
    double percent = 0;  ///< the largest departure
};

Verdict judge(const Settings& settings, const PointSummary& point, std::size_t theory);

}  // namespace rpswave
