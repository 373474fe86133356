#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/theory/linear_noise.hpp"

namespace rpswave {

/// The numbers that a point is reported by. It travels between ranks as plain bytes.
struct PointSummary {
    Point point;
    double realisations = 0;
    double events = 0;
    std::array<Estimate, species_count> density, variance;
    Estimate mean_variance, peak_power;
    Estimate frequency, damping, quality, correlation_length, total_damping;
    Estimate margin;
    double fit_chi2 = not_a_number;
    double theory_variance = not_a_number;
    double theory_peak_power = not_a_number;
    double spectrum_chi2 = not_a_number;
};

/// All that a result file holds about a point, but for its trajectories.
struct PointResult {
    PointSummary summary;
    std::vector<double> power, power_error;
    TheorySpectrum theory;
};

/// Both tallies of a point.
struct Tally {
    Tally(const Settings& settings, const Point& point);

    void add(const Observation& observation, std::uint32_t realisation, std::uint64_t events = 0) {
        summary.add(observation, realisation, events);
        spectrum.add(observation);
    }

    SummaryTally summary;
    SpectrumTally spectrum;
};

SummaryTally empty_summary_tally(const Settings& settings, const Point& point);

/// All that needs no spectrum.
PointSummary summarise(const Settings& settings, const Point& point, const SummaryTally& tally);

/// The theory alone.
PointResult predict(const Settings& settings, const Point& point);

/// The measured numbers, the theory, and how they compare.
PointResult conclude(const Settings& settings, const Point& point, const Tally& tally);

}  // namespace rpswave
