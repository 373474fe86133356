#pragma once

#include "rpswave/analysis/flags.hpp"
#include "rpswave/config/settings.hpp"
#include "rpswave/cyclic/modes/mode_estimates.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {

/// The numbers that a point is reported by; `columns_of` names them all.
struct PointSummary {
    /// Of an observable, in the order of their table.
    struct Observed {
        double realisations = 0;
        std::vector<Estimate> quantities;
    };
    struct Compared {
        Predicted predicted;
        double chi2 = not_a_number;
    };

    PointSummary();

    std::uint32_t flags() const { return static_cast<std::uint32_t>(flag_bits); }

    Point point;
    double flag_bits = 0;
    double realisations = 0;
    double events = 0;
    std::array<Estimate, species_count> density, variance;
    Estimate mean_variance, peak_power;
    Estimate frequency, damping, quality, correlation_length, total_damping;
    Estimate margin;
    double fit_chi2 = not_a_number;
    double refined = 0;
    double margin_bias = 0;  ///< the part of its error that realisations do not lower
    double total_status = static_cast<double>(ModeStatus::not_fitted);
    double length_status = static_cast<double>(ModeStatus::not_fitted);
    double far_lag_realisations = 0;
    std::vector<Observed> observed;
    std::vector<Compared> theory;  ///< in the order of `theories`
};

/// All that a result file holds about a point, but for its trajectories.
struct PointResult {
    PointSummary summary;
    std::vector<double> power, power_error;
    std::vector<TheorySpectrum> theory;
};

/// A point, and how it is measured and judged.
struct PointStudy {
    PointStudy(const Settings& its_settings, const Point& its_point)
        : settings(its_settings), point(its_point), measurement(settings.measurement_at(point)) {}

    /// The measured numbers alone. It needs no sums per bin.
    PointSummary measure(const PointSums& sums) const;

    ModeAnalysis analyse_modes(const PointSums& sums) const {
        return {measurement, settings.criterion, sums,
                stochastic && settings.estimator == Estimator::refined};
    }

    /// The same with the theories' numbers.
    PointSummary summarise(const PointSums& sums) const;

    /// The theories alone.
    PointResult predict() const;

    /// The measured numbers, the theories, and how they compare.
    PointResult conclude(const PointSums& sums) const;

    const Settings& settings;
    Point point;
    Measurement measurement;
    bool stochastic = true;
    bool in_haste = false;  ///< as in `TheoryRequest`
};

}  // namespace rpswave
