#include "rpswave/analysis/crossing.hpp"

#include <algorithm>
#include <cmath>
#include <map>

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

}  // namespace

LineFit line_through(std::span<const Reading> readings) {
    std::vector<Sample> samples;
    for (const Reading& reading : readings) {
        samples.push_back({reading.mu, reading.realisations, reading.margin});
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

std::pair<CurveStatus, Estimate> grid_crossing(std::vector<Reading> readings) {
    std::erase_if(readings, [](const Reading& r) { return !std::isfinite(r.margin.error); });
    std::sort(readings.begin(), readings.end(),
              [](const Reading& a, const Reading& b) { return a.mu < b.mu; });
    const auto change = best_sign_change(readings);
    if (!change) {
        return {readings.empty() ? CurveStatus::unresolved : CurveStatus::no_crossing, {}};
    }
    // On a grid finer than the noise, widen the bracket until the slope is well known.
    for (std::size_t reach = 1;; ++reach) {
        const std::size_t first = *change - std::min(*change, reach);
        const std::size_t end = std::min(readings.size(), *change + reach);
        const LineFit line = line_through(std::span(readings).subspan(first, end - first));
        const bool whole = end - first == readings.size();
        if (line.falls_by(whole ? 3 : 8) && line.spans(line.root().value)) {
            Estimate root = line.root();
            if (reach == 1 && !whole) {
                const Reading& third = end < readings.size() ? readings[end] : readings[first - 1];
                root.error = std::hypot(
                    root.error, bend(readings[first], readings[first + 1], third, root.value));
            }
            return {CurveStatus::found, root};
        }
        if (whole) {
            return {CurveStatus::unresolved, {}};
        }
    }
}

std::vector<CurveSummary> grid_curves(const Settings& settings,
                                      const std::vector<PointSummary>& points) {
    std::map<Point, std::vector<Reading>> readings;
    for (const auto& point : points) {
        if (point.realisations > 0) {
            readings[curve_of(point.point)].push_back(
                {point.point[Parameter::mu], point.realisations, point.margin});
        }
    }
    std::vector<CurveSummary> curves;
    for (const Point& curve : settings.curves()) {
        auto& summary = curves.emplace_back(theory_curve(settings, curve));
        if (readings.contains(curve)) {
            const auto [status, mu_star] = grid_crossing(readings[curve]);
            summary.set_status(status);
            summary.mu_star = mu_star;
            for (const auto& reading : readings[curve]) {
                summary.realisations += reading.realisations;
            }
        }
    }
    return curves;
}

}  // namespace rpswave
