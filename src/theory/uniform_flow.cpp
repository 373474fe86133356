#include "rpswave/theory/uniform_flow.hpp"

#include <Eigen/Dense>
#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

double copies_in_cell(const System& system, const Reaction& reaction) {
    return reaction.reach == Reach::edge ? static_cast<double>(system.lattice.edges_per_cell()) : 1;
}

/// The flow, within the directions that reactions can move in. Conserved sums then stay as they
/// are.
class UniformFlow {
public:
    explicit UniformFlow(const System& system) {
        const auto size = static_cast<Eigen::Index>(system.species);
        MatrixXd products = MatrixXd::Zero(size, size);
        for (const Reaction& reaction : system.reactions) {
            const Flux flux(reaction, VectorXd::Zero(size));
            const VectorXd jump =
                copies_in_cell(system, reaction) * (flux.jumps[0] + flux.jumps[1]);
            if (!jump.isZero()) {
                moving_.emplace_back(reaction, jump);
                products += jump * jump.transpose();
                fastest_ += reaction.rate;
            }
        }
        basis_ = span_of(products);
    }

    double fastest_rate() const { return fastest_; }

    /// With the step ∞ this is a step of Newton's method. Otherwise it is the trapezoidal rule,
    /// linearised: that takes stiff rates in its stride, and makes no unstable point look stable.
    VectorXd stepped(const VectorXd& densities, double step) const {
        const auto [change, jacobian] = linearised(densities);
        const MatrixXd identity = MatrixXd::Identity(basis_.cols(), basis_.cols());
        const MatrixXd matrix = identity / step - jacobian * (std::isinf(step) ? 1 : 0.5);
        return densities + basis_ * matrix.fullPivLu().solve(change);
    }

    std::optional<VectorXd> polished(VectorXd densities) const {
        for (int step = 0; step < 100; ++step) {
            const VectorXd before = std::exchange(densities, stepped(densities, infinity));
            if ((densities - before).norm() < 1e-15) {
                break;
            }
        }
        const bool rests = linearised(densities).first.norm() <= 1e-11 * fastest_;
        return rests && is_physical(densities) ? std::optional<VectorXd>(densities.cwiseMax(0))
                                               : std::nullopt;
    }

    bool attracts(const VectorXd& densities) const {
        return linearised(densities).second.eigenvalues().real().maxCoeff() < 0;
    }

    static bool is_physical(const VectorXd& densities) {
        return densities.minCoeff() > -1e-10 && densities.sum() < 1 + 1e-10;
    }

private:
    std::pair<VectorXd, MatrixXd> linearised(const VectorXd& densities) const {
        VectorXd change = VectorXd::Zero(densities.size());
        MatrixXd jacobian = MatrixXd::Zero(densities.size(), densities.size());
        for (const auto& [reaction, jump] : moving_) {
            const Flux flux(reaction, densities);
            change += flux.rate * jump;
            jacobian.noalias() += jump * (flux.slopes[0] + flux.slopes[1]).transpose();
        }
        return {basis_.transpose() * change, basis_.transpose() * jacobian * basis_};
    }

    std::vector<std::pair<Reaction, VectorXd>> moving_;
    double fastest_ = 0;
    MatrixXd basis_;
};

}  // namespace

Flux::Flux(const Reaction& reaction, const VectorXd& densities) : rate(reaction.rate) {
    slopes.fill(VectorXd::Zero(densities.size()));
    jumps = slopes;
    // What rounding leaves of the vacancies in a full cell is none.
    const double empty = densities.sum() > 1 - 1e-13 ? 0 : 1 - densities.sum();
    const auto share = [&](std::size_t slot) {
        return reaction.before[slot] == vacancy ? empty : densities[reaction.before[slot]];
    };
    for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
        const std::size_t cell = reaction.reach == Reach::edge ? slot : 0;
        double others = reaction.rate;
        for (std::size_t other = 0; other < reaction.slots(); ++other) {
            others *= other == slot ? 1 : share(other);
        }
        rate *= share(slot);
        if (reaction.before[slot] == vacancy) {
            slopes[cell].array() -= others;
        } else {
            slopes[cell][reaction.before[slot]] += others;
            jumps[cell][reaction.before[slot]] -= 1;
        }
        if (reaction.after[slot] != vacancy) {
            jumps[cell][reaction.after[slot]] += 1;
        }
    }
}

double uniform_event_rate(const System& system, const VectorXd& densities) {
    double rate = 0;
    for (const Reaction& reaction : system.reactions) {
        rate += copies_in_cell(system, reaction) * Flux(reaction, densities).rate;
    }
    return rate;
}

MatrixXd span_of(const MatrixXd& outer_products) {
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(outer_products);
    return solver.eigenvectors().rightCols((solver.eigenvalues().array() > 1e-8).count());
}

RestingPoint resting_point(const System& system) {
    const UniformFlow flow(system);
    std::vector<VectorXd> path{Eigen::Map<const VectorXd>(system.start_densities.data(),
                                                          std::ssize(system.start_densities))};
    if (flow.fastest_rate() == 0) {
        return {path[0], true};
    }
    constexpr double tolerance = 1e-6;
    double step = 0.01 / flow.fastest_rate();
    for (int tries = 1; tries <= 4096 && step * flow.fastest_rate() < 1e18; ++tries) {
        const VectorXd next = flow.stepped(flow.stepped(path.back(), step / 2), step / 2);
        const double error = (next - flow.stepped(path.back(), step)).norm();
        const bool is_good = error < tolerance && UniformFlow::is_physical(next);
        step *= is_good ? std::min(2.0, 0.9 * std::cbrt(tolerance / error)) : 0.5;
        if (is_good) {
            path.emplace_back(next.cwiseMax(0));
        }
        if (const auto rest = tries % 32 == 0 ? flow.polished(path.back()) : std::nullopt;
            rest && (*rest - path.back()).norm() < 1e-3 * rest->norm() + 1e-9 &&
            flow.attracts(*rest)) {
            return {*rest, true};
        }
    }

    // It still moves, or has stopped where nothing draws it.
    const std::size_t quarter = (path.size() + 3) / 4;
    const auto latest = std::span(path).last(quarter);
    VectorXd centre = VectorXd::Zero(path[0].size());
    std::ranges::for_each(latest,
                          [&](const VectorXd& at) { centre += at / static_cast<double>(quarter); });
    const auto rest = flow.polished(step * flow.fastest_rate() < 1e18 ? centre : path.back());
    if (!rest) {
        return {VectorXd::Constant(centre.size(), not_a_number)};
    }
    const auto reach = [&](std::span<const VectorXd> part) {
        double farthest = 0;
        std::ranges::for_each(
            part, [&](const VectorXd& at) { farthest = std::max(farthest, (at - *rest).norm()); });
        return farthest;
    };
    return {*rest,
            (path.back() - *rest).norm() < 1e-6 ||
                reach(latest) < 0.99 * reach(std::span(path).subspan(path.size() / 2, quarter))};
}

}  // namespace rpswave
