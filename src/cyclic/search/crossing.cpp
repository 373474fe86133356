#include "rpswave/cyclic/search/crossing.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/search/pattern_window.hpp"
#include "rpswave/cyclic/theory/finite_n.hpp"
#include "rpswave/stats/kriging.hpp"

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

double bend_scale(double mu_star, double hopf_mu) {
    return std::max(mu_star - hopf_mu, mu_star / 4);
}

/// The part of the margin's error that realisations lower.
double scatter_of(const Reading& reading) {
    return reading.bias != 0
               ? std::sqrt(std::max(0.0, square(reading.margin.error) - square(reading.bias)))
               : reading.margin.error;
}

/// A line through the readings beside a change of sign. On a grid finer than the noise, it takes in
/// more of them until its slope is well known.
std::optional<LineFit> line_across(std::span<const Reading> readings, std::size_t change) {
    for (std::size_t reach = 1;; ++reach) {
        const std::size_t first = change - std::min(change, reach);
        const std::size_t end = std::min(readings.size(), change + reach);
        const LineFit line = line_through(readings.subspan(first, end - first));
        const bool whole = end - first == readings.size();
        if (line.falls_by(whole ? 3 : 8) && line.spans(line.root().value)) {
            return line;
        }
        if (whole) {
            return std::nullopt;
        }
    }
}

/// Each reading's variance as its neighbours suggest it. Its own would make a noisy weight.
std::vector<double> smooth_variances(std::span<const Reading> readings) {
    std::vector<double> variances;
    for (std::size_t i = 0; i < readings.size(); ++i) {
        std::vector<double> near;
        for (std::size_t j = i - std::min<std::size_t>(i, 2); j < std::min(readings.size(), i + 3);
             ++j) {
            near.push_back(square(scatter_of(readings[j])) * readings[j].realisations);
        }
        std::ranges::sort(near);
        variances.push_back(near[near.size() / 2] / readings[i].realisations);
    }
    return variances;
}

/// The root of the smooth curve through the readings, starting from that of a line.
Estimate bent_root(std::span<const Reading> readings, const LineFit& line, const Bend& bend) {
    Estimate root = line.root();
    const auto variances = smooth_variances(readings);
    for (int step = 0; step < 4; ++step) {
        std::vector<double> places;
        for (const Reading& reading : readings) {
            places.push_back(reading.mu - root.value);
        }
        const auto [weights, slope_weights, bend_variance] = krige(places, variances, bend);
        double level = 0;
        double slope = 0;
        double variance = bend_variance;
        double bias = 0;
        for (std::size_t i = 0; i < readings.size(); ++i) {
            level += weights[i] * readings[i].margin.value;
            slope += slope_weights[i] * readings[i].margin.value;
            variance += square(weights[i] * scatter_of(readings[i]));
            bias += weights[i] * readings[i].bias;
        }
        slope = std::clamp(slope, 2 * line.slope(), line.slope() / 2);
        root = {std::clamp(root.value - level / slope, readings.front().mu, readings.back().mu),
                std::sqrt(variance + square(bias)) / -slope};
    }
    return root;
}

/// The same for a margin, from the readings that bear on its root.
Estimate kriged_root(std::span<const Reading> readings, const LineFit& line, double hopf_mu) {
    const Estimate root = line.root();
    const double reach = bend_scale(root.value, hopf_mu);
    const Bend bend{2 * usual_curvature(root.value, hopf_mu) * std::abs(line.slope()), reach};
    // Of a very fine grid, the nearest readings say all.
    constexpr std::ptrdiff_t most_to_a_side = 100;
    const auto middle = std::ranges::lower_bound(readings, root.value, {}, &Reading::mu);
    // The margin has a kink near the Hopf line, so readings from beyond it would only mislead.
    const auto stable = std::ranges::upper_bound(readings, hopf_mu, {}, &Reading::mu);
    const std::ptrdiff_t below =
        std::max<std::ptrdiff_t>(middle - stable, middle > readings.begin() ? 1 : 0);
    readings = {
        middle - std::min(most_to_a_side, root.value > hopf_mu ? below : middle - readings.begin()),
        middle + std::min(most_to_a_side, readings.end() - middle)};
    return bent_root(readings, line, bend);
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

/// Below the Hopf line only small cells lack patterns, and they may have some at a larger μ.
bool may_hide_window(const std::vector<Reading>& readings, double hopf_mu) {
    const auto [lowest, highest] = std::ranges::minmax(readings, {}, &Reading::mu);
    return lowest.mu < hopf_mu && highest.mu > hopf_mu && lowest.margin.value < 0;
}

}  // namespace

Reading reading_of(const Row& point) {
    const Estimate margin = point.estimate("margin");
    const bool lacks_margin =
        !(margin.error > 0) && (point.flags() & (fit_failed | few_realisations)) == 0;
    return {point.point()[mu_at],
            point.realisations(),
            margin,
            point.flags() | flag_if(lacks_margin, no_margin),
            point["margin_quadrature"],
            0,
            0,
            point["damping"]};
}

LineFit line_through(std::span<const Reading> readings) {
    std::vector<Sample> samples;
    for (const Reading& reading : readings) {
        samples.push_back(
            {reading.mu, reading.realisations, {reading.margin.value, scatter_of(reading)}});
    }
    return LineFit(std::move(samples));
}

CurveSummary theory_curve(const Settings& settings, const Point& curve) {
    const auto system = CyclicSystem::at(settings.conditions_at(curve));
    const Criterion& criterion = options_of(settings).criterion;
    return {curve,
            {},
            criterion.theory_mu_star(system.rates),
            finite_mu_star(system, criterion),
            system.rates.hopf_mu()};
}

double shared_bias(std::span<const Reading> readings, const LineFit& line, double Reading::*bias) {
    double sum = 0;
    for (const Reading& reading : readings) {
        sum += reading.realisations * reading.*bias;
    }
    return std::abs(sum / line.weight() / line.slope());
}

double usual_curvature(double mu_star, double hopf_mu) {
    return 0.2 / bend_scale(mu_star, hopf_mu);
}

Crossing grid_crossing(std::vector<Reading> readings, double hopf_mu, bool early) {
    std::ranges::sort(readings, {}, &Reading::mu);
    auto trusted = readings;
    std::erase_if(trusted, [](const Reading& reading) { return reading.flags != 0; });
    const auto change = best_sign_change(trusted);
    if (!change) {
        return explain_absence(readings, trusted);
    }
    const auto line = line_across(trusted, *change);
    if (!line) {
        return {CurveStatus::unresolved};
    }
    const Estimate root = kriged_root(trusted, *line, hopf_mu);
    const double value = early ? line->root().value : root.value;
    return {CurveStatus::found, {value, std::hypot(root.error, value - root.value)}};
}

Estimate falling_root_of(const std::vector<Reading>& readings, const Bend& bend) {
    const auto change = best_sign_change(readings);
    const auto line = change ? line_across(readings, *change) : std::nullopt;
    return line ? bent_root(readings, *line, bend) : Estimate{};
}

std::vector<CurveSummary> grid_curves(const Settings& settings, const std::vector<Row>& points) {
    std::map<Point, std::vector<Reading>> readings;
    std::set<Point> early_curves;
    for (const Row& point : points) {
        const Point curve = settings.curve_of(point.point());
        if (point.realisations() > 0) {
            readings[curve].push_back(reading_of(point));
        }
        if (point["far_lags_realisations"] < point.realisations()) {
            early_curves.insert(curve);
        }
    }
    std::vector<CurveSummary> curves;
    for (const Point& curve : settings.curves()) {
        auto& summary = curves.emplace_back(theory_curve(settings, curve));
        if (readings.contains(curve)) {
            const auto [status, mu_star, flags] =
                grid_crossing(readings[curve], summary.hopf, early_curves.contains(curve));
            const bool lacks_points = readings[curve].size() < settings.swept[mu_at].size();
            summary.status =
                lacks_points && status != CurveStatus::found ? CurveStatus::unfinished : status;
            summary.mu_star = mu_star;
            summary.flags = flags;
            const PatternWindow window(readings[curve]);
            summary.lower = window.lower_edge();
            if (!lacks_points && window.is_closed()) {
                summary.status = CurveStatus::no_pattern;
                summary.mu_star = {};
                summary.flags = 0;
            } else if (summary.status != CurveStatus::found && !lacks_points &&
                       (window.doubtful_mu() || (status == CurveStatus::no_crossing &&
                                                 may_hide_window(readings[curve], summary.hopf)))) {
                summary.status = CurveStatus::unresolved;
                summary.flags = 0;
            }
            for (const auto& reading : readings[curve]) {
                summary.realisations += reading.realisations;
            }
        }
    }
    return curves;
}

}  // namespace rpswave
