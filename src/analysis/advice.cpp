#include "rpswave/analysis/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

#include "rpswave/measure/flags.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {
namespace {

/// Noise spreads the time that realisations take, and the path's last part still biases a mean.
constexpr double settling_margin = 2;

/// Nothing, if the burn-in is long enough. `least` is what the fluctuations need.
std::string burn_in_advice(const Settings& settings, const std::vector<Row>& points,
                           const Worst& relaxation, double least) {
    const double burn_in = settings.sampling.burn_in;
    Worst living;
    Worst freezing;
    for (const Row& row : points) {
        const Settling settling = settling_at(settings, row.point());
        (settling.freezes ? freezing : living).include(settling.time, row.point());
    }
    if (burn_in < living.value && least < settling_margin * living.value) {
        return fmt::format(
            "the mean field takes a time of {:.3g} to settle at {}; use burn-in = {}", living.value,
            settings.label(living.point), safely_rounded(settling_margin * living.value, true));
    }
    if (burn_in < least) {
        return fmt::format(
            "the burn-in is short against the relaxation time {:.3g} at {}; use burn-in = {}",
            relaxation.value, settings.label(relaxation.point),
            safely_rounded(std::max(least, living.value), true));
    }
    if (burn_in < freezing.value) {
        return fmt::format(
            "the mean field at {} changes until a time of {:.3g}, and then nothing happens, so it "
            "has no steady state to measure; to follow it, use observables = series",
            settings.label(freezing.point), freezing.value);
    }
    return "";
}

/// Whether such packs will be flagged is known before they are simulated.
std::vector<Advice> wide_pack_advice(const Settings& settings, const std::vector<Row>& points) {
    for (const Row& summary : points) {
        const PointPlan plan = settings.plan_at(summary.point());
        const double needed = least_packs_for_errors * plan.width;
        if (!plan.engine->is_wide || plan.ties != Ties::unbounded ||
            settings.method->has_question ||
            (!settings.searches() && settings.realisations >= needed)) {
            continue;
        }
        const auto width = std::bit_floor(std::max(
            1U, settings.realisations / static_cast<std::uint32_t>(least_packs_for_errors)));
        return {{"tied_packs",
                 fmt::format("a pack of {} cannot measure its own ties at {}, so the errors need "
                             "16 packs; use {}",
                             plan.engine->name, settings.label(summary.point()),
                             settings.searches()
                                 ? "engine = auto"
                                 : fmt::format("realisations = {:.0f}, or width = {} in a new file",
                                               needed, width))}};
    }
    return {};
}

}  // namespace

Settling settling_at(const Settings& settings, const Point& point) {
    return settings.observation->needs_steady_state()
               ? settings.kind->checks->settling(settings, point)
               : Settling{};
}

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
    std::vector<Advice> advice = wide_pack_advice(settings, points);
    if (const std::string text = burn_in_advice(settings, points, relaxation, most.burn_in());
        !text.empty()) {
        advice.push_back({"short_burn_in", text});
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
