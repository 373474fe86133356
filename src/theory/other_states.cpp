#include "rpswave/theory/other_states.hpp"

#include <set>

#include "rpswave/measure/shells.hpp"
#include "rpswave/theory/flow_path.hpp"
#include "rpswave/theory/fluctuations.hpp"

namespace rpswave {
namespace {

bool ends_elsewhere(const FlowPath& path, const Shares& home) {
    return path.end != FlowPath::End::undecided &&
           (path.end != FlowPath::End::rests || path.pushed || (*path.point - home).norm() > 1e-6);
}

/// Where the straight way to a point outside the basin of `home` leaves it.
Shares edge_of_basin(const UniformFlow& flow, const Shares& home, Shares outside) {
    Shares inside = home;
    for (int halving = 0; halving < 8; ++halving) {
        const Shares middle = (inside + outside) / 2;
        (ends_elsewhere(follow_flow(flow, middle), home) ? outside : inside) = middle;
    }
    return inside;
}

/// In standard deviations of one cell. Roots allow for the long upper tail of a small count.
double deviations_to(const Shares& edge, const Shares& home, const Eigen::VectorXd& variances) {
    double most = 0;
    for (Eigen::Index i = 0; i < variances.size(); ++i) {
        const double way = 2 * std::abs(std::sqrt(edge[i] * home[i]) - home[i]);
        most = variances[i] > 0 ? std::max(most, way / std::sqrt(variances[i])) : most;
    }
    return most;
}

/// Those with the most and the fewest of each species.
std::set<std::vector<double>> outlying_cells(const System& system, std::span<const Count> counts) {
    std::set<std::vector<double>> cells;
    for (std::size_t species = 0; species < system.species; ++species) {
        std::size_t fewest = species;
        std::size_t most = species;
        for (std::size_t at = species; at < counts.size(); at += system.species) {
            fewest = counts[at] < counts[fewest] ? at : fewest;
            most = counts[at] > counts[most] ? at : most;
        }
        for (const std::size_t at : {fewest, most}) {
            std::vector<double> densities;
            for (const Count count : counts.subspan(at - species, system.species)) {
                densities.push_back(static_cast<double>(count) / system.capacity);
            }
            cells.insert(densities);
        }
    }
    return cells;
}

}  // namespace

std::vector<double> state_within_reach(const System& system, const SteadyState& state) {
    // A chance of exp(−32) for each cell and relaxation time is beyond any simulation.
    constexpr double most_deviations = 8;
    if (state.stability != Stability::holds) {
        return {};
    }
    const Shares home = shares_of(state.densities);
    const Eigen::Index species = home.size() - 1;
    const UniformFlow flow(system, home);
    const Eigen::VectorXd variances =
        Fluctuations(system, home.head(species)).at(0).variances() / system.capacity;
    for (Eigen::Index content = 0; content < home.size(); ++content) {
        const Shares corner = flow.towards(home, Shares::Unit(home.size(), content));
        const FlowPath path = follow_flow(flow, corner);
        if (ends_elsewhere(path, home) && path.end == FlowPath::End::rests && !path.pushed &&
            flow.linearised(*path.point).attracts() &&
            deviations_to(edge_of_basin(flow, home, corner), home, variances) < most_deviations) {
            return {path.point->data(), path.point->data() + species};
        }
    }
    return {};
}

bool cells_lead_elsewhere(const System& system, const SteadyState& state,
                          std::span<const Count> counts) {
    if (state.stability != Stability::holds) {
        return false;
    }
    const Shares home = shares_of(state.densities);
    const Eigen::Index species = home.size() - 1;
    const UniformFlow flow(system, home);
    const auto wave =
        Fluctuations(system, home.head(species)).at(laplacian_weight(1, system.lattice.side));
    for (const auto& densities : outlying_cells(system, counts)) {
        const Shares cell = shares_of(densities);
        const Eigen::VectorXd offset = (cell - home).head(species);
        const bool keeps_its_own_sum =
            wave.frozen_variances(offset * offset.transpose()).maxCoeff() > square(1e-9);
        if (keeps_its_own_sum ||
            ends_elsewhere(follow_flow(flow, flow.towards(home, cell)), home)) {
            return true;
        }
    }
    return false;
}

}  // namespace rpswave
