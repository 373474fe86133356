#include "rpswave/cyclic/search/root_fit.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/cyclic/theory/criterion.hpp"

namespace rpswave {

RootFit plain_root(std::span<const Reading> readings) {
    constexpr double width = 5;
    const LineFit line = line_through(readings);
    if (!line.falls_by(significance)) {
        return {line.root_with_slope(margin_slope), 0, false, width};
    }
    return {line.root(), shared_bias(readings, line), true, width};
}

RootFit refined_root(std::vector<Reading> readings, double centre, double hopf_mu) {
    // Wide stages give the slope, and narrow ones the level.
    constexpr double wide = 7;
    constexpr double narrow = 2;
    constexpr double bend_aversion = 4;
    const LineFit line = line_through(readings);
    if (!line.falls_by(significance)) {
        return {line.root_with_slope(margin_slope), 0, false, wide};
    }
    RootFit fit{line.root(), shared_bias(readings, line), true,
                line.falls_by(2 * significance) ? narrow : wide};
    std::ranges::stable_sort(
        readings, {}, [centre](const Reading& reading) { return std::abs(reading.mu - centre); });
    double best = infinity;
    for (std::size_t count = 2; count <= readings.size(); ++count) {
        const LineFit inner = line_through(std::span(readings).first(count));
        const Estimate root = inner.root_with_slope(line.slope());
        const double curvature = usual_curvature(root.value, hopf_mu);
        // The line's slope is that of its own centre.
        const double tilt = 2 * curvature * std::abs(line.centre() - root.value);
        const double reach = root.value - inner.centre();
        const double scatter = std::hypot(
            root.error * (1 + tilt), reach * std::hypot(line.slope_error() / line.slope(), tilt));
        const double bend = curvature * (inner.spread() + square(reach));
        if (const double cost = std::hypot(scatter, bend_aversion * bend);
            cost < best && curvature > 0) {
            best = cost;
            fit.root = {root.value, std::hypot(scatter, bend)};
        }
    }
    return fit;
}

}  // namespace rpswave
