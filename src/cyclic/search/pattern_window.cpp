#include "rpswave/cyclic/search/pattern_window.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {
namespace {

constexpr double clear_hump_errors = 3;
/// Measured humps of ln(1 + margin/damping) bend by about 0.7 at their tops, against ln μ, and over
/// a factor of 4 in μ.
constexpr Bend usual_hump{0.7, 1.4};
/// What may hide between two readings is reckoned with so many times the bend that is expected.
constexpr double hump_caution = 2;

double hump_at_least(const Reading& reading) {
    return reading.margin.value - clear_hump_errors * reading.margin.error;
}

double hump_at_most(const Reading& reading) {
    return reading.margin.value + clear_hump_errors * reading.margin.error;
}

/// Noise may make a critical damping negative.
double log_of_ratio(double hump) {
    constexpr double least_ratio = 0.01;
    return std::log(std::max(least_ratio, 1 + hump));
}

}  // namespace

PatternWindow::PatternWindow(const std::vector<Reading>& readings) {
    for (const Reading& reading : readings) {
        if (const double damping = reading.damping;
            reading.flags == 0 && reading.later_flags == 0 && reading.mu > 0 && damping > 0) {
            hump_.push_back({std::log(reading.mu),
                             reading.realisations,
                             {reading.margin.value / damping, reading.margin.error / damping},
                             0,
                             reading.bias / damping});
        }
    }
    if (hump_.empty()) {
        return;
    }
    std::ranges::sort(hump_, {}, &Reading::mu);
    const auto top = std::ranges::max_element(hump_, {}, hump_at_least);
    top_ = static_cast<std::size_t>(top - hump_.begin());
    const auto is_lower = [&](const Reading& other) {
        return top->margin.value - other.margin.value >
               clear_hump_errors * std::hypot(top->margin.error, other.margin.error);
    };
    has_hump_ =
        std::any_of(hump_.begin(), top, is_lower) && std::any_of(top, hump_.end(), is_lower);
}

double PatternWindow::clear_slope(std::size_t first) const {
    const Reading& left = hump_[first];
    const Reading& right = hump_[first + 1];
    const double rise = log_of_ratio(hump_at_least(right)) - log_of_ratio(hump_at_most(left));
    const double fall = log_of_ratio(hump_at_least(left)) - log_of_ratio(hump_at_most(right));
    return (std::max(0.0, rise) - std::max(0.0, fall)) / (right.mu - left.mu);
}

std::pair<double, double> PatternWindow::highest_bound() const {
    // There is one hump, so its top lies before the nearest readings that are clearly lower.
    const auto is_lower = [&](std::size_t at) {
        return hump_at_most(hump_[at]) < hump_at_least(hump_[top_]);
    };
    std::size_t first = top_;
    std::size_t last = top_;
    while (first > 0 && !is_lower(first)) {
        --first;
    }
    while (last + 1 < hump_.size() && !is_lower(last)) {
        ++last;
    }
    std::pair highest{-infinity, 0.0};
    for (std::size_t at = first; at < last; ++at) {
        const double gap = hump_[at + 1].mu - hump_[at].mu;
        // Steep flanks show a sharper top than usual.
        const double flanks =
            (at > 0 ? clear_slope(at - 1) : 0) - (at + 2 < hump_.size() ? clear_slope(at + 1) : 0);
        const double sag = hump_caution * std::max(usual_hump.size * gap, flanks) * gap / 2;
        const double left = log_of_ratio(hump_at_most(hump_[at]));
        const double right = log_of_ratio(hump_at_most(hump_[at + 1]));
        const double share = std::clamp(0.5 + (right - left) / (2 * sag), 0.0, 1.0);
        highest = std::max(highest, {left + share * (right - left) + sag * share * (1 - share),
                                     std::exp(hump_[at].mu + share * gap)});
    }
    return highest;
}

std::optional<double> PatternWindow::doubtful_mu() const {
    return has_hump_ && !is_closed() && !mu_with_pattern() ? std::optional(highest_bound().second)
                                                           : std::nullopt;
}

std::optional<double> PatternWindow::mu_with_pattern() const {
    return !hump_.empty() && hump_at_least(hump_[top_]) > 0
               ? std::optional(std::exp(hump_[top_].mu))
               : std::nullopt;
}

Estimate PatternWindow::lower_edge() const {
    if (!mu_with_pattern()) {
        return {};
    }
    // Seen from the top, the hump falls towards small μ.
    std::vector<Reading> mirrored(hump_.rend() - static_cast<std::ptrdiff_t>(top_) - 1,
                                  hump_.rend());
    for (Reading& reading : mirrored) {
        reading.mu = -reading.mu;
    }
    if (std::ranges::none_of(mirrored,
                             [](const Reading& reading) { return hump_at_most(reading) < 0; })) {
        return {};
    }
    const auto [root, error] = falling_root_of(mirrored, usual_hump);
    return {std::exp(-root), std::exp(-root) * error};
}

}  // namespace rpswave
