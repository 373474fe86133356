// The mean field of any model when all cells are alike, and where it comes to rest.
#pragma once

#include <Eigen/Core>

#include "rpswave/model/system.hpp"

namespace rpswave {

/// A reaction's rate per slot at some densities of the species, and what it changes.
struct Flux {
    Flux(const Reaction& reaction, const Eigen::VectorXd& densities);

    double rate;
    /// For its own cell and, across an edge, for the other: the derivatives of the rate by each
    /// species' density there, and the change in each species' count.
    std::array<Eigen::VectorXd, 2> slopes, jumps;
};

/// Events per slot and unit time.
double uniform_event_rate(const System& system, const Eigen::VectorXd& densities);

/// Orthonormal columns that span the vectors whose outer products were summed.
Eigen::MatrixXd span_of(const Eigen::MatrixXd& outer_products);

struct RestingPoint {
    Eigen::VectorXd densities;   ///< NaN if there is none
    bool is_approached = false;  ///< otherwise the flow goes round it
};

/// Follows the flow from the start densities, and polishes its end by Newton's method.
RestingPoint resting_point(const System& system);

}  // namespace rpswave
