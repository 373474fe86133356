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

/// A cell has a copy of a reaction across an edge for each axis.
double copies_in_cell(const System& system, const Reaction& reaction);

/// Events per slot and unit time.
double uniform_event_rate(const System& system, const Eigen::VectorXd& densities);

/// Orthonormal columns that span the vectors whose outer products were summed. They are NaN if the
/// solver fails.
Eigen::MatrixXd span_of(const Eigen::MatrixXd& outer_products);

}  // namespace rpswave
