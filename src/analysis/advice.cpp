#include "rpswave/analysis/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "rpswave/measure/flags.hpp"

namespace rpswave {

void Worst::include(double candidate, const Point& at) {
    if (std::isfinite(candidate) && candidate > value) {
        value = candidate;
        point = at;
    }
}

double safely_rounded(double x, bool up) {
    const double unit = std::pow(10, std::floor(std::log10(x)) - 1);
    return round_to_digits(unit * (up ? std::ceil(x / unit) : std::floor(x / unit)), 3);
}

std::vector<Advice> sampling_advice(const Settings& settings, const std::vector<Row>& points) {
    Worst relaxation;
    Worst lifetime;
    Worst frequency;
    Worst decay;
    SamplingNeeds most;
    for (const auto& summary : points) {
        const Point point = summary.point();
        const SamplingNeeds needs = settings.sampling_needs(summary);
        relaxation.include(needs.relaxation, point);
        lifetime.include(needs.lifetime, point);
        frequency.include(needs.frequency, point);
        decay.include(needs.decay, point);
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
                                          safely_rounded(least, true))});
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
                         settings.label(fastest.point), safely_rounded(most.interval(), false))});
    }
    return advice;
}

std::vector<Advice> sampling_advice(const Settings& settings, const std::vector<Point>& points) {
    std::vector<Row> unmeasured;
    unmeasured.reserve(points.size());
    for (const Point& point : points) {
        unmeasured.push_back(settings.blank_row(point));
    }
    return sampling_advice(settings, unmeasured);
}

}  // namespace rpswave
