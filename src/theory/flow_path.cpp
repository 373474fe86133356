#include "rpswave/theory/flow_path.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

using PathNodes = std::span<const FlowPath::Node>;

/// Of a step, in the logarithm of a share.
constexpr double step_tolerance = 3e-6;
/// A path is judged in legs of so many turns, which are enough for a mean that is good to 0.1%.
constexpr int turns_in_leg = 8;
constexpr std::size_t most_steps_in_leg = 2048;
constexpr int most_legs = 8;
/// A smaller change in the spread from one leg to the next may be the error of its mean.
constexpr double least_trend = 0.005;

/// Where a path ends with nothing to hold it, a rarer content is taken as lost.
constexpr double lost_share = 1e-7;

Shares without_the_lost(const Shares& shares) {
    return shares.unaryExpr([](double share) { return share < lost_share ? 0 : share; });
}

/// The largest relative difference from a fixed point. A lost content must be 1000 times nearer.
double distance_from(const Shares& point, const Shares& shares) {
    double largest = 0;
    for (Eigen::Index i = 0; i < point.size(); ++i) {
        largest =
            std::max(largest, std::abs(shares[i] - point[i]) / (point[i] > 0 ? point[i] : 1e-3));
    }
    return largest;
}

/// Counts a logarithm's maxima, but not those of the steps' errors.
class TurnCounter {
public:
    int count(double value) {
        const double gain = direction_ * (value - extreme_);
        if (gain < -10 * step_tolerance) {
            turns_ += direction_ > 0 ? 1 : 0;
            direction_ = -direction_;
            extreme_ = value;
        } else if (gain > 0) {
            extreme_ = value;
        }
        return turns_;
    }

private:
    double direction_ = -1;
    double extreme_ = infinity;
    int turns_ = 0;
};

/// Means over a leg's time, with a Hann window so that its ends do not matter.
struct LegMeans {
    explicit LegMeans(PathNodes nodes)
        : duration(nodes.back().time - nodes.front().time),
          shares(Shares::Zero(nodes[0].shares.size())),
          logs(shares) {
        Shares roots = shares;
        double total = 0;
        for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
            const double phase = two_pi * (nodes[i].time - nodes[0].time) / duration;
            const double weight = (1 - std::cos(phase)) * (nodes[i + 1].time - nodes[i - 1].time);
            shares += weight * nodes[i].shares;
            roots += weight * nodes[i].shares.cwiseSqrt();
            logs += weight * nodes[i].logs;
            total += weight;
        }
        shares /= total;
        logs /= total;
        spread = shares.sum() - (roots / total).squaredNorm();
    }

    bool is_narrower_than(const LegMeans& before) const {
        return spread < (1 - least_trend) * before.spread;
    }

    /// A rare species that gains on each turn has yet to change the orbit.
    bool repeats(const LegMeans& before) const {
        return std::abs(spread / before.spread - 1) < least_trend &&
               std::abs(duration / before.duration - 1) < 0.1 &&
               (logs - before.logs).maxCoeff() < 0.1;
    }

    double duration;
    Shares shares, logs;
    double spread;  ///< the variance of the shares' roots, in which rare species count too
};

class PathFollower {
public:
    PathFollower(const UniformFlow& flow, const Shares& from) : flow_(flow) { begin_at(0, from); }

    FlowPath to_its_end() {
        std::optional<LegMeans> before;
        for (int leg = 0; leg < most_legs; ++leg) {
            const LegEnd end = follow_leg();
            if (end == LegEnd::rested) {
                return std::move(path_);
            }
            if (end == LegEnd::turned) {
                const LegMeans now(last_leg());
                if (before && is_decided(*before, now, leg + 1 == most_legs)) {
                    break;
                }
                before = now;
            }
        }
        if (path_.end == FlowPath::End::undecided && before) {
            const auto centre = flow_.fixed_point_near(before->shares, 1);
            if (!centre || flow_.linearised(*centre).repels()) {
                path_.end = FlowPath::End::wanders;
            }
        }
        return std::move(path_);
    }

private:
    enum class LegEnd { rested, turned, out_of_steps };

    PathNodes last_leg() const { return PathNodes(path_.nodes).subspan(path_.last_leg); }

    void add_node(double time, const Shares& logs) {
        path_.nodes.push_back({time, logs, logs.unaryExpr([](double x) { return std::exp(x); })});
    }

    void begin_at(double time, const Shares& shares) {
        add_node(time, flow_.logs_of(shares));
        const double fastest = flow_.slopes(path_.nodes.back().logs).cwiseAbs().maxCoeff();
        step_ = 0.01 / std::max(fastest, flow_.slowest_rate());
    }

    bool try_step() {
        ++path_.steps;
        const FlowPath::Node& node = path_.nodes.back();
        const auto [logs, errors] = flow_.stepped(node.logs, step_);
        // In a deep logarithm it is the relative error that shifts the time of a return.
        const double error =
            (errors.array().abs() / (1 + 0.01 * node.logs.array().abs())).maxCoeff() /
            step_tolerance;
        if (!logs.allFinite()) {
            step_ /= 5;
            return false;
        }
        if (error <= 1) {
            add_node(node.time + step_, logs);
        }
        step_ *= std::clamp(0.9 / std::sqrt(std::sqrt(error)), 0.2, 5.0);
        return error <= 1;
    }

    LegEnd follow_leg() {
        path_.last_leg = path_.nodes.size() - 1;
        std::array<TurnCounter, content_count> counters;
        for (std::size_t tries = 0; tries < most_steps_in_leg; ++tries) {
            // A look costs about as much as a few steps.
            if (tries % 16 == 0 && has_come_to_rest()) {
                return LegEnd::rested;
            }
            const bool has_moved = try_step();
            const Shares& logs = path_.nodes.back().logs;
            for (Eigen::Index i = 0; has_moved && i < logs.size(); ++i) {
                const int turns = counters[static_cast<std::size_t>(i)].count(logs[i]);
                has_turned_ = has_turned_ || turns > 2;
                if (turns == turns_in_leg) {
                    return LegEnd::turned;
                }
            }
        }
        // In an endless decay, rounding keeps the steps from growing with the time.
        const FlowPath::Node& node = path_.nodes.back();
        if (node.time * flow_.slowest_rate() > 1e6 &&
            node.shares.head(node.shares.size() - 1).minCoeff() < lost_share) {
            stall_at(node.shares);
            return LegEnd::rested;
        }
        return LegEnd::out_of_steps;
    }

    bool rest_at(const Shares& point) {
        path_.end = FlowPath::End::rests;
        path_.last_leg = path_.nodes.size() - 1;
        path_.point = path_.pushed ? path_.point : point;
        return true;
    }

    /// A path that goes round from saddle to saddle only lingers at each.
    bool stall_at(const Shares& shares) {
        const Shares last = without_the_lost(shares);
        const bool is_driven_on = flow_.linearised(last).repels() ||
                                  (path_.point && flow_.linearised(*path_.point).repels());
        if (!has_turned_ || !is_driven_on) {
            return rest_at(last);
        }
        Shares centre = Shares::Zero(last.size());
        for (const auto& node : path_.nodes) {
            centre += node.shares / static_cast<double>(path_.nodes.size());
        }
        path_.point = path_.pushed ? path_.point : flow_.fixed_point_near(centre, 1);
        path_.end = FlowPath::End::wanders;
        path_.last_leg = 0;
        return true;
    }

    bool has_come_to_rest() {
        const FlowPath::Node node = path_.nodes.back();
        const auto point = flow_.fixed_point_near(node.shares, 1e-3);
        const double distance = point ? distance_from(*point, node.shares) : infinity;
        if (distance < 1e-3) {
            const auto linear = flow_.linearised(*point);
            if (linear.attracts()) {
                return rest_at(*point);
            }
            // Within the steps' tolerance, an unstable point would hold the path.
            const bool has_all = ((point->array() > 0) || (flow_.start().array() == 0)).all();
            if (linear.repels() && has_all && distance < 3 * step_tolerance && !path_.pushed) {
                push_off(*point);
                return false;
            }
        }
        // By this time even a decay as 1/√t has left less than `lost_share`.
        if (!flow_.is_still(node.logs) && node.time * flow_.slowest_rate() < 1e16) {
            return false;
        }
        return stall_at(distance < 1e-3 ? *point : node.shares);
    }

    /// By about a percent, in a direction that no symmetry has.
    void push_off(const Shares& point) {
        Shares target = point;
        for (Eigen::Index i = 0; i < target.size(); ++i) {
            target[i] *= 1 + 0.01 * std::sin(square(static_cast<double>(i + 1)));
        }
        path_.point = point;
        path_.pushed = path_.nodes.size();
        begin_at(path_.nodes.back().time, flow_.towards(point, target));
    }

    bool is_decided(const LegMeans& before, const LegMeans& now, bool is_last) {
        const auto centre = flow_.fixed_point_near(now.shares, 1);
        path_.point = path_.pushed ? path_.point : centre;
        const auto linear = centre ? flow_.linearised(*centre) : UniformFlow::Linearised{};
        if (!centre || linear.rates.empty() || !linear.attracts()) {
            path_.end = now.repeats(before) ? FlowPath::End::repeats : path_.end;
            const bool is_neutral = centre && !linear.repels();
            path_.end = is_last && is_neutral ? FlowPath::End::repeats : path_.end;
            return path_.end == FlowPath::End::repeats;
        }
        // The spread's logarithm falls by this much in a leg, if the flow is nearly linear.
        const double expected = -linear.rates[0].real() * (before.duration + now.duration);
        const double fall = std::log(before.spread / now.spread);
        const bool is_near = std::ranges::all_of(last_leg(), [&](const auto& node) {
            return distance_from(*centre, node.shares) < 0.3;
        });
        if ((is_near && now.is_narrower_than(before) && fall > 0.75 * expected) ||
            entropy_falls(*centre) ||
            (is_last && now.is_narrower_than(before) && inner_orbits_shrink(*centre))) {
            path_.end = FlowPath::End::rests;
        } else if (is_last && now.repeats(before) && expected > 10 * least_trend) {
            path_.end = FlowPath::End::repeats;
        }
        return path_.end != FlowPath::End::undecided;
    }

    /// Whether Σ x* ln(x*/x) falls all along the last leg and inside it. On a closed orbit it would
    /// have to rise somewhere, so this shows a damping that is far too weak to be followed.
    bool entropy_falls(const Shares& centre) const {
        for (const double part : {1.0, 0.75, 0.5, 0.25}) {
            for (const auto& node : last_leg()) {
                const Shares inside = centre + part * (node.shares - centre);
                if (!(centre.dot(flow_.slopes(flow_.logs_of(inside))) > 0)) {
                    return false;
                }
            }
        }
        return true;
    }

    /// Otherwise a cycle lies between the path and the centre.
    bool inner_orbits_shrink(const Shares& centre) {
        for (const double part : {0.8, 0.5, 0.25}) {
            PathFollower inner(flow_, centre + part * (path_.nodes.back().shares - centre));
            bool shrinks = inner.follow_leg() == LegEnd::rested;
            if (!shrinks) {
                const LegMeans before(inner.last_leg());
                shrinks = inner.follow_leg() == LegEnd::rested ||
                          LegMeans(inner.last_leg()).is_narrower_than(before);
            }
            path_.steps += inner.path_.steps;
            if (!shrinks) {
                return false;
            }
        }
        return true;
    }

    const UniformFlow& flow_;
    FlowPath path_;
    double step_ = 0;
    bool has_turned_ = false;
};

}  // namespace

FlowPath follow_flow(const UniformFlow& flow, const Shares& from) {
    return PathFollower(flow, from).to_its_end();
}

}  // namespace rpswave
