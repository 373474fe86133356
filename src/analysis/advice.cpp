#include "rpswave/analysis/advice.hpp"

#include <fmt/format.h>

#include <cmath>

namespace rpswave {
namespace {

/// The largest of some value over the points, and where it is.
struct Worst {
    double value = 0;
    Point point;

    void include(double candidate, const Point& at) {
        if (std::isfinite(candidate) && candidate > value) {
            value = candidate;
            point = at;
        }
    }
};

/// To two significant digits, in the direction that keeps the advice safe.
double rounded(double x, bool up) {
    const double unit = std::pow(10, std::floor(std::log10(x)) - 1);
    return round_to_digits(unit * (up ? std::ceil(x / unit) : std::floor(x / unit)), 3);
}

double measured_or(const Estimate& measured, double expected) {
    return measured.value > 3 * measured.error ? measured.value : expected;
}

}  // namespace

std::vector<Advice> sampling_advice(const Settings& settings,
                                    const std::vector<PointSummary>& points) {
    Worst relaxation;
    Worst lifetime;
    Worst frequency;
    Worst decay;
    for (const auto& summary : points) {
        const Rates rates = settings.system_at(summary.point).rates;
        const Modes expected = linear_noise_modes(rates);
        const double damping = measured_or(summary.damping, expected.damping);
        // A limit cycle is reached at the rate of the instability, however narrow its line.
        relaxation.include(1 / (expected.damping < 0 ? -expected.damping : damping), summary.point);
        relaxation.include(1 / expected.total_damping, summary.point);
        lifetime.include(1 / damping, summary.point);
        // Aliasing hides these two from the measurement itself.
        frequency.include(expected.frequency, summary.point);
        decay.include(std::max({damping, expected.damping, expected.total_damping}), summary.point);
    }

    const Sampling& sampling = settings.sampling;
    std::vector<Advice> advice;
    // The variance relaxes as exp(−2γt), so three lifetimes leave a quarter of a percent.
    if (const double least = round_to_digits(3 * relaxation.value, 6); sampling.burn_in < least) {
        advice.push_back({"burn-in", fmt::format("the burn-in is short against the relaxation time "
                                                 "{:.3g} at {}; use burn-in = {}",
                                                 relaxation.value, settings.label(relaxation.point),
                                                 rounded(least, true))});
    }
    // Two frequency bins across the line's full width.
    if (const double least = two_pi * lifetime.value; sampling.record_length() < least) {
        advice.push_back(
            {"samples",
             fmt::format("the record is too short to resolve the line of width {:.3g} at "
                         "{}; use samples = {:.0f}",
                         2 / lifetime.value, settings.label(lifetime.point),
                         std::exp2(std::ceil(std::log2(least / sampling.interval))))});
    }
    // Four samples to a period, and a correlation of at least exp(−2) between samples.
    const bool for_frequency = frequency.value / (two_pi / 4) > decay.value / 2;
    const Worst& fastest = for_frequency ? frequency : decay;
    if (const double most = (for_frequency ? two_pi / 4 : 2) / fastest.value;
        sampling.interval > most) {
        advice.push_back(
            {"interval",
             fmt::format("the interval is too long for the {} {:.3g} at {}; use interval = {}",
                         for_frequency ? "frequency" : "damping", fastest.value,
                         settings.label(fastest.point), rounded(most, false))});
    }
    return advice;
}

std::vector<Advice> sampling_advice(const Settings& settings, const std::vector<Point>& points) {
    std::vector<PointSummary> unmeasured;
    for (const Point& point : points) {
        unmeasured.emplace_back().point = point;
    }
    return sampling_advice(settings, unmeasured);
}

}  // namespace rpswave
