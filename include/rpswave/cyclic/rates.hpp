#pragma once

#include <numbers>

namespace rpswave {

/// Rate constants in mean-field time; docs/model.md defines them.
struct Rates {
    double beta = 0;   ///< birth
    double sigma = 0;  ///< selection
    double zeta = 0;   ///< replacement
    double mu = 0;     ///< mutation, to each of the other two species
    double hop = 0;    ///< h, into a vacancy of each neighbour
    double swap = 0;   ///< x, with another species across each edge

    /// Each species' density at the fixed point. Without birth and selection every density is
    /// stationary, and we take the four contents of a slot as equally likely.
    double fixed_point() const { return beta + sigma > 0 ? beta / (3 * beta + sigma) : 0.25; }
    double hopf_mu() const { return sigma * fixed_point() / 6; }
    double hopf_frequency() const {
        return std::numbers::sqrt3 * (sigma + 2 * zeta) * fixed_point() / 2;
    }

    bool operator==(const Rates&) const = default;
};

}  // namespace rpswave
