#pragma once

#include <cstdint>
#include <vector>

#include "rpswave/engine/mean_field/rate_equations.hpp"

namespace rpswave {

/// A family is a least set of species that only its own members can make, such as the exposed and
/// the infected. It can fall below any floating-point number, and come back. While it is rare
/// everywhere it affects no other and changes in proportion to itself, so it can be held magnified.
/// Cells that nothing links are magnified one by one.
class RareSpecies {
public:
    RareSpecies(const System& system, std::size_t width);

    void rescale(Densities& densities);
    void append_true_densities(const Densities& densities, std::vector<double>& record) const;

private:
    std::size_t species_, width_, group_size_;
    std::vector<std::vector<std::size_t>> families_;
    std::vector<std::int64_t> exponents_;  ///< [group][species]
};

}  // namespace rpswave
