#include "rpswave/theory/flux.hpp"

#include <Eigen/Eigenvalues>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

using Eigen::MatrixXd;
using Eigen::VectorXd;

double copies_in_cell(const System& system, const Reaction& reaction) {
    return reaction.reach == Reach::edge ? static_cast<double>(system.lattice.edges_per_cell()) : 1;
}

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
    if (solver.info() != Eigen::Success) {
        return MatrixXd::Constant(outer_products.rows(), outer_products.cols(), not_a_number);
    }
    return solver.eigenvectors().rightCols((solver.eigenvalues().array() > 1e-8).count());
}

}  // namespace rpswave
