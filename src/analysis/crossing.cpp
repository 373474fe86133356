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

MarginLine::MarginLine(std::vector<Reading> readings) : readings_(std::move(readings)) {
    for (const auto& reading : readings_) {
        weight_ += reading.realisations;
        centre_ += reading.realisations * reading.mu;
    }
    centre_ /= weight_;
    for (const auto& reading : readings_) {
        spread_ += reading.realisations * square(reading.mu - centre_);
    }
    for (const auto& [mu, realisations, margin] : readings_) {
        const double in_level = realisations / weight_;
        const double in_slope = realisations * (mu - centre_) / spread_;
        level_ = {level_.value + in_level * margin.value,
                  std::hypot(level_.error, in_level * margin.error)};
        slope_ = {slope_.value + in_slope * margin.value,
                  std::hypot(slope_.error, in_slope * margin.error)};
    }
}

Estimate MarginLine::root_with_slope(double slope) const {
    return {centre_ - level_.value / slope, level_.error / std::abs(slope)};
}

Estimate MarginLine::root() const {
    const double root = root_with_slope(slope_.value).value;
    double variance = 0;
    for (const auto& [mu, realisations, margin] : readings_) {
        const double influence = 1 / weight_ + (root - centre_) * (mu - centre_) / spread_;
        variance += square(realisations * influence * margin.error);
    }
    return {root, std::sqrt(variance) / std::abs(slope_.value)};
}

bool MarginLine::spans(double mu) const {
    const auto first = readings_.begin();
    return std::any_of(first, readings_.end(), [mu](const Reading& r) { return r.mu <= mu; }) &&
           std::any_of(first, readings_.end(), [mu](const Reading& r) { return r.mu >= mu; });
}

CurveSummary theory_curve(const Settings& settings, const Point& curve) {
    const Rates rates = settings.system_at(curve).rates;
    CurveSummary summary;
    summary.curve = curve;
    summary.theory = settings.criterion.theory_mu_star(rates);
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
        const MarginLine line({readings.data() + first, readings.data() + end});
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
