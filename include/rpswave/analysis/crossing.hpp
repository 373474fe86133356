#pragma once

#include "rpswave/analysis/summary.hpp"
#include "rpswave/stats/line_fit.hpp"

namespace rpswave {

/// The criterion's margin as measured at one μ.
struct Reading {
    double mu = 0;
    double realisations = 0;
    Estimate margin;
};

/// Readings are weighted by their realisations, because their own errors, estimated from a few
/// realisations each, would make noisy weights.
LineFit line_through(std::span<const Reading> readings);

/// The numbers are stored in result files.
enum class CurveStatus {
    found = 0,
    no_crossing = 1,   ///< in the range of μ that was searched or swept
    budget_spent = 2,  ///< before the tolerance was reached
    unresolved = 3,    ///< the modes could not be measured, or not well enough
    unfinished = 4,
    not_simulated = 5,
};

inline constexpr std::array<std::string_view, 6> curve_status_names{
    "found", "no_crossing", "budget_spent", "unresolved", "unfinished", "not_simulated"};

struct CurveSummary {
    Point curve;
    Estimate mu_star;  ///< NaN unless found
    std::vector<double> theory = std::vector(theories().size(), not_a_number);
    double hopf = not_a_number;
    double realisations = 0;
    double status_code = static_cast<double>(CurveStatus::not_simulated);

    CurveStatus status() const { return static_cast<CurveStatus>(static_cast<int>(status_code)); }
    void set_status(CurveStatus status) { status_code = static_cast<double>(status); }
};

/// A curve with its analytical values only.
CurveSummary theory_curve(const Settings& settings, const Point& curve);

/// μ* where readings on a grid bracket it. The error includes that of the interpolation.
std::pair<CurveStatus, Estimate> grid_crossing(std::vector<Reading> readings);

/// Each curve of a sweep, with μ* wherever its points bracket it.
std::vector<CurveSummary> grid_curves(const Settings& settings,
                                      const std::vector<PointSummary>& points);

}  // namespace rpswave
