#include "rpswave/theory/path_measures.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

/// The least and the greatest of each share.
struct ShareRange {
    Shares low, high;
};

ShareRange range_of_last_leg(const FlowPath& path) {
    ShareRange range{path.nodes.back().shares, path.nodes.back().shares};
    for (const auto& node : std::span(path.nodes).subspan(path.last_leg)) {
        range.low = range.low.cwiseMin(node.shares);
        range.high = range.high.cwiseMax(node.shares);
    }
    return range;
}

/// A step is long only where the logarithms are nearly straight, so rates are taken as exponential.
double events_until(const UniformFlow& flow, const FlowPath& path, double end_time) {
    const auto log_rate = [&](const FlowPath::Node& node) {
        return std::log(std::max(flow.event_rate(node.shares), 1e-300));
    };
    double events = 0;
    for (std::size_t i = 1; i < path.nodes.size() && path.nodes[i - 1].time < end_time; ++i) {
        const auto& from = path.nodes[i - 1];
        const auto& to = path.nodes[i];
        if (to.time > from.time) {
            const double time = std::min(to.time, end_time) - from.time;
            const double rise = (log_rate(to) - log_rate(from)) * time / (to.time - from.time);
            events += time * std::exp(log_rate(from)) * (rise == 0 ? 1 : std::expm1(rise) / rise);
        }
    }
    return events;
}

/// How many times `margin` the shares lie outside a range.
double excess_over(const ShareRange& range, const Shares& margin, const Shares& shares) {
    return ((range.low - shares).cwiseMax(shares - range.high).array() / margin.array()).maxCoeff();
}

double last_time_outside(const FlowPath& path, const ShareRange& range, const Shares& margin) {
    for (std::size_t i = path.nodes.size() - 1; i-- > 0;) {
        const double before = excess_over(range, margin, path.nodes[i].shares);
        if (before > 1) {
            const double after = excess_over(range, margin, path.nodes[i + 1].shares);
            const double part = after >= 1  ? 1
                                : after > 0 ? std::log(before) / std::log(before / after)
                                            : (before - 1) / (before - after);
            return std::lerp(path.nodes[i].time, path.nodes[i + 1].time, part);
        }
    }
    return 0;
}

double first_time_across(const FlowPath& path, const ShareRange& range, const Shares& margin) {
    ShareRange seen{path.nodes[0].shares, path.nodes[0].shares};
    for (const auto& node : path.nodes) {
        seen = {seen.low.cwiseMin(node.shares), seen.high.cwiseMax(node.shares)};
        if (std::max(excess_over(seen, margin, range.low), excess_over(seen, margin, range.high)) <=
            1) {
            return node.time;
        }
    }
    return path.nodes.back().time;
}

double time_to_rest(const UniformFlow& flow, const FlowPath& path, const Shares& noise) {
    const Shares& point = path.pushed ? path.nodes.back().shares : *path.point;
    const ShareRange at_rest{point, point};
    const ShareRange last = range_of_last_leg(path);
    const double left =
        std::max(excess_over(at_rest, noise, last.low), excess_over(at_rest, noise, last.high));
    const auto linear = flow.linearised(point);
    if (left > 1 && !linear.rates.empty() && linear.attracts()) {
        return path.nodes[path.last_leg].time + std::log(left) / -linear.rates[0].real();
    }
    return last_time_outside(path, at_rest, noise);
}

double time_to_orbit(const FlowPath& path, const Shares& noise) {
    // The nodes miss the extremes a little, and two frequencies beat.
    constexpr double slack = 0.05;
    const ShareRange range = range_of_last_leg(path);
    const Shares margin = noise + slack * (range.high - range.low);
    // Even a path that starts on the orbit takes a turn to cross it.
    return std::max(last_time_outside(path, range, margin),
                    first_time_across(path, range, margin) - two_pi / orbit_frequency(path));
}

}  // namespace

double mean_event_rate(const UniformFlow& flow, const FlowPath& path, double end_time) {
    if (end_time == 0) {
        return flow.event_rate(flow.start());
    }
    const double followed = path.nodes.back().time;
    const double leg_start = path.nodes[path.last_leg].time;
    double later_rate = flow.event_rate(path.point.value_or(path.nodes.back().shares));
    if (path.end != FlowPath::End::rests && followed > leg_start) {
        later_rate = (events_until(flow, path, followed) - events_until(flow, path, leg_start)) /
                     (followed - leg_start);
    }
    const double mean =
        (events_until(flow, path, end_time) + later_rate * std::max(0.0, end_time - followed)) /
        end_time;
    // Cells that leave an unstable point fall out of step, and keep each other active.
    const bool leaves_point = path.point && (path.pushed || path.end == FlowPath::End::wanders);
    return leaves_point ? std::max(mean, flow.event_rate(*path.point)) : mean;
}

double orbit_frequency(const FlowPath& path) {
    const ShareRange range = range_of_last_leg(path);
    const Shares swings = range.high - range.low;
    const Eigen::Index widest = std::max_element(swings.begin(), swings.end()) - swings.begin();
    const double middle = (range.low[widest] + range.high[widest]) / 2;
    std::vector<double> rises;
    for (std::size_t i = path.last_leg + 1; i < path.nodes.size(); ++i) {
        const double from = path.nodes[i - 1].shares[widest] - middle;
        const double to = path.nodes[i].shares[widest] - middle;
        if (from < 0 && to >= 0) {
            rises.push_back(
                std::lerp(path.nodes[i - 1].time, path.nodes[i].time, from / (from - to)));
        }
    }
    return rises.size() < 2
               ? 0
               : two_pi * static_cast<double>(rises.size() - 1) / (rises.back() - rises.front());
}

double settling_time(const UniformFlow& flow, const FlowPath& path, const Shares& noise) {
    if (path.end == FlowPath::End::undecided) {
        return 0;
    }
    const double time = path.end == FlowPath::End::rests ? time_to_rest(flow, path, noise)
                                                         : time_to_orbit(path, noise);
    if (!path.pushed) {
        return time;
    }
    // Noise pushes at once, and may push further than the path was pushed.
    const ShareRange unstable{*path.point, *path.point};
    const auto is_away = [&](const auto& node) {
        return excess_over(unstable, noise, node.shares) > 1;
    };
    const auto pushed = path.nodes.begin() + static_cast<std::ptrdiff_t>(*path.pushed);
    const auto away = std::find_if(pushed, path.nodes.end(), is_away);
    return away == path.nodes.end() ? 0 : std::max(0.0, time - away->time);
}

}  // namespace rpswave
