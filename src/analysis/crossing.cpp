#include "rpswave/analysis/crossing.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

namespace rpswave {
namespace {

/// The fall through zero that leaves the fewest readings on the wrong side: the index after it.
std::optional<std::size_t> best_sign_change(const std::vector<Reading>& readings) {
    std::optional<std::size_t> best;
    int best_score = 0;
    int score = 0;
    for (std::size_t i = 1; i < readings.size(); ++i) {
        const bool positive = readings[i - 1].margin.value > 0;
        score += positive ? 1 : -1;
        if (positive && readings[i].margin.value <= 0 && (!best || score > best_score)) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

/// How far a parabola through three readings lies, at `mu`, from the line through the first two.
double bend(const Reading& a, const Reading& b, const Reading& c, double mu) {
    const auto slope = [](const Reading& from, const Reading& to) {
        return (to.margin.value - from.margin.value) / (to.mu - from.mu);
    };
    const double curvature = (slope(b, c) - slope(a, b)) / (c.mu - a.mu);
    return curvature * (mu - a.mu) * (mu - b.mu) / slope(a, b);
}

double bend_scale(double mu_star, double hopf_mu) {
    return std::max(mu_star - hopf_mu, mu_star / 4);
}

/// Why sorted readings, of which those in `trusted` have no flags, show no fall through zero.
Crossing explain_absence(const std::vector<Reading>& readings,
                         const std::vector<Reading>& trusted) {
    if (readings.size() == 1) {
        return {std::isfinite(readings[0].margin.error) ? CurveStatus::no_crossing
                                                        : CurveStatus::unresolved};
    }
    if (trusted.empty()) {
        return {CurveStatus::unreliable, {}, readings[readings.size() / 2].flags};
    }
    const bool above = trusted.back().margin.value > 0;
    const Reading& last = above ? trusted.back() : trusted.front();
    const auto place = std::ranges::find(readings, last.mu, &Reading::mu);
    if (above ? place + 1 != readings.end() : place != readings.begin()) {
        return {CurveStatus::unreliable, {}, place[above ? 1 : -1].flags};
    }
    const bool clear = std::abs(last.margin.value) > 2 * last.margin.error &&
                       (trusted.front().margin.value > 0) == above;
    return {clear ? CurveStatus::no_crossing : CurveStatus::unresolved};
}

}  // namespace

LineFit line_through(std::span<const Reading> readings) {
    std::vector<Sample> samples;
    for (const Reading& reading : readings) {
        const double scatter = reading.bias != 0
                                   ? std::sqrt(square(reading.margin.error) - square(reading.bias))
                                   : reading.margin.error;
        samples.push_back({reading.mu, reading.realisations, {reading.margin.value, scatter}});
    }
    return LineFit(std::move(samples));
}

CurveSummary theory_curve(const Settings& settings, const Point& curve) {
    const Rates rates = settings.system_at(curve).rates;
    CurveSummary summary;
    summary.curve = curve;
    for (std::size_t i = 0; i < theories().size(); ++i) {
        summary.theory[i] = theories()[i].mu_star(settings.system_at(curve), settings.criterion);
    }
    summary.hopf = rates.hopf_mu();
    return summary;
}

double shared_bias(std::span<const Reading> readings, const LineFit& line) {
    double bias = 0;
    for (const Reading& reading : readings) {
        bias += reading.realisations * reading.bias;
    }
    return std::abs(bias / line.weight() / line.slope());
}

double usual_curvature(double mu_star, double hopf_mu) {
    return 0.2 / bend_scale(mu_star, hopf_mu);
}

Crossing grid_crossing(std::vector<Reading> readings, double hopf_mu) {
    std::ranges::sort(readings, {}, &Reading::mu);
    auto trusted = readings;
    std::erase_if(trusted, [](const Reading& reading) { return reading.flags != 0; });
    const auto change = best_sign_change(trusted);
    if (!change) {
        return explain_absence(readings, trusted);
    }
    // On a grid finer than the noise, widen the bracket until the slope is well known.
    for (std::size_t reach = 1;; ++reach) {
        const std::size_t first = *change - std::min(*change, reach);
        const std::size_t end = std::min(trusted.size(), *change + reach);
        const auto used = std::span(trusted).subspan(first, end - first);
        const LineFit line = line_through(used);
        const bool whole = end - first == trusted.size();
        if (line.falls_by(whole ? 3 : 8) && line.spans(line.root().value)) {
            const Estimate root = line.root();
            const double width = trusted[end - 1].mu - trusted[first].mu;
            bool bend_is_known = width < bend_scale(root.value, hopf_mu) / 2 && end - first > 2;
            double shift = 0;
            if (reach == 1 && !whole) {
                const Reading& third = end < trusted.size() ? trusted[end] : trusted[first - 1];
                shift = std::abs(bend(trusted[first], trusted[first + 1], third, root.value));
                bend_is_known = std::abs(third.mu - root.value) < bend_scale(root.value, hopf_mu) &&
                                width < bend_scale(root.value, hopf_mu) / 2;
            }
            shift = bend_is_known
                        ? shift
                        : std::max(shift, usual_curvature(root.value, hopf_mu) * line.bend());
            return {
                CurveStatus::found,
                {root.value, std::hypot(root.error, std::hypot(shift, shared_bias(used, line)))}};
        }
        if (whole) {
            return {CurveStatus::unresolved};
        }
    }
}

std::vector<CurveSummary> grid_curves(const Settings& settings,
                                      const std::vector<PointSummary>& points) {
    std::map<Point, std::vector<Reading>> readings;
    for (const auto& point : points) {
        if (point.realisations > 0) {
            readings[curve_of(point.point)].push_back({point.point[Parameter::mu],
                                                       point.realisations, point.margin,
                                                       point.flags(), point.margin_bias});
        }
    }
    std::vector<CurveSummary> curves;
    for (const Point& curve : settings.curves()) {
        auto& summary = curves.emplace_back(theory_curve(settings, curve));
        if (readings.contains(curve)) {
            const auto [status, mu_star, flags] = grid_crossing(readings[curve], summary.hopf);
            const bool lacks_points = readings[curve].size() < settings.swept[Parameter::mu].size();
            summary.set_status(
                lacks_points && status != CurveStatus::found ? CurveStatus::unfinished : status);
            summary.mu_star = mu_star;
            summary.flag_bits = flags;
            for (const auto& reading : readings[curve]) {
                summary.realisations += reading.realisations;
            }
        }
    }
    return curves;
}

}  // namespace rpswave
