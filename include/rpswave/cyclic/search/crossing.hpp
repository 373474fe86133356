#pragma once

#include "rpswave/analysis/summary.hpp"
#include "rpswave/stats/curve_status.hpp"
#include "rpswave/stats/kriging.hpp"
#include "rpswave/stats/line_fit.hpp"

namespace rpswave {

/// The criterion's margin as measured at one μ.
struct Reading {
    double mu = 0;
    double realisations = 0;
    Estimate margin;
    std::uint32_t flags = 0;
    double bias = 0;  ///< the part of the margin's error that realisations do not lower

    /// An `early_reading` steers as it did in its release. What today's checks add to its bias and
    /// its
    /// flags is kept here, and counts only in the answer.
    double later_bias = 0;
    std::uint32_t later_flags = 0;
    double damping = not_a_number;
};

Reading reading_of(const Row& point);

/// Readings are weighted by their realisations, because their own errors, estimated from a few
/// realisations each, would make noisy weights.
LineFit line_through(std::span<const Reading> readings);

struct CurveSummary {
    Point curve;
    Estimate mu_star;              ///< NaN unless found
    double linear = not_a_number;  ///< μ* by linear-noise theory
    double finite = not_a_number;  ///< and by finite-N theory
    double hopf = not_a_number;
    double realisations = 0;
    CurveStatus status = CurveStatus::not_simulated;
    Flags flags = 0;   ///< why it is unreliable
    Estimate lower{};  ///< where the patterns begin, if that is bracketed
};

/// A curve with its analytical values only.
CurveSummary theory_curve(const Settings& settings, const Point& curve);

/// The error of a line's root from the readings' biases, which are all alike.
double shared_bias(std::span<const Reading> readings, const LineFit& line,
                   double Reading::*bias = &Reading::bias);

/// The |y″/2y′| that margins have at their root. They bend on the scale of the way to the Hopf
/// line.
double usual_curvature(double mu_star, double hopf_mu);

struct Crossing {
    CurveStatus status;
    Estimate mu_star{};
    std::uint32_t flags = 0;
};

/// μ* where unflagged readings on a grid bracket it. The error includes that of the interpolation.
/// With `early`, the value is that of a straight line, as 1.1.0 gave it.
Crossing grid_crossing(std::vector<Reading> readings, double hopf_mu, bool early = false);

/// The root of any smooth curve that falls through zero among these sorted readings; NaN if none
/// clearly does.
Estimate falling_root_of(const std::vector<Reading>& readings, const Bend& bend);

/// Each curve of a sweep, with μ* wherever its points bracket it.
std::vector<CurveSummary> grid_curves(const Settings& settings, const std::vector<Row>& points);

}  // namespace rpswave
