#include "rpswave/analysis/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "rpswave/analysis/flags.hpp"
#include "rpswave/analysis/trust.hpp"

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

}  // namespace

std::vector<Advice> sampling_advice(const Settings& settings,
                                    const std::vector<PointSummary>& points) {
    Worst relaxation;
    Worst lifetime;
    Worst frequency;
    Worst decay;
    SamplingNeeds most;
    for (const auto& summary : points) {
        const SamplingNeeds needs(settings.system_at(summary.point), summary.damping);
        relaxation.include(needs.relaxation, summary.point);
        lifetime.include(needs.lifetime, summary.point);
        frequency.include(needs.frequency, summary.point);
        decay.include(needs.decay, summary.point);
        most.relaxation = relaxation.value;
        most.lifetime = lifetime.value;
        most.frequency = frequency.value;
        most.decay = decay.value;
    }

    const Sampling& sampling = settings.sampling;
    std::vector<Advice> advice;
    if (const double least = most.burn_in(); sampling.burn_in < least) {
        advice.push_back(
            {"short_burn_in", fmt::format("the burn-in is short against the relaxation time "
                                          "{:.3g} at {}; use burn-in = {}",
                                          relaxation.value, settings.label(relaxation.point),
                                          rounded(least, true))});
    }
    if (const double least = most.record_length(); sampling.record_length() < least) {
        advice.push_back(
            {"short_record",
             fmt::format("the record is too short to resolve the line of width {:.3g} at "
                         "{}; use samples = {:.0f}",
                         2 / lifetime.value, settings.label(lifetime.point),
                         std::exp2(std::ceil(std::log2(least / sampling.interval))))});
    }
    const bool for_frequency = frequency.value / (two_pi / 4) > decay.value / 2;
    const Worst& fastest = for_frequency ? frequency : decay;
    if (sampling.interval > most.interval()) {
        advice.push_back(
            {"aliased",
             fmt::format("the interval is too long for the {} {:.3g} at {}; use interval = {}",
                         for_frequency ? "frequency" : "damping", fastest.value,
                         settings.label(fastest.point), rounded(most.interval(), false))});
    }
    return advice;
}

std::vector<Advice> missing_mode_advice(const Settings& settings,
                                        const std::vector<PointSummary>& points) {
    const bool for_length = settings.criterion.kind == Criterion::Kind::length;
    Worst total;
    Worst wave;
    std::vector<Advice> advice;
    const auto say_once = [&](const char* key, const Point& point, const char* reason) {
        if (std::ranges::count(advice, key, &Advice::key) == 0) {
            advice.push_back({key, fmt::format("no correlation_length at {}: {}",
                                               settings.label(point), reason)});
        }
    };
    for (const PointSummary& summary : points) {
        const System system = settings.system_at(summary.point);
        // The measurement may show a faster decay than the theory does.
        const double least = most_decay_per_interval / settings.sampling.interval;
        const auto length_status = static_cast<ModeStatus>(summary.length_status);
        if ((summary.flags() & (aliased | few_realisations)) != 0) {
            continue;
        }
        if (static_cast<ModeStatus>(summary.total_status) == ModeStatus::too_fast) {
            total.include(std::max(least, total_decay(system)), summary.point);
        }
        if (length_status == ModeStatus::too_fast) {
            wave.include(std::max(least, wave_decay(system)), summary.point);
        } else if (length_status == ModeStatus::one_cell && for_length) {
            say_once("one_cell", summary.point, "the criterion length needs two cells or more");
        } else if (length_status == ModeStatus::no_rise &&
                   system.rates.hop + system.rates.swap > 0) {
            say_once("no_rise", summary.point,
                     "the damping does not measurably rise with k; use more realisations");
        }
    }
    for (const auto& [worst, dataset, mode] :
         {std::tuple(total, "total_damping", "the total mode"),
          std::tuple(wave, "correlation_length", "a wave that it rests on")}) {
        if (worst.value > 0) {
            advice.push_back({dataset, fmt::format("no {} at {}: {} dies out within an interval; "
                                                   "to measure it, use interval = {}",
                                                   dataset, settings.label(worst.point), mode,
                                                   rounded(1 / worst.value, false))});
        }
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
