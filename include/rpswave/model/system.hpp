#pragma once

#include <cstdint>

#include "rpswave/cyclic/rates.hpp"
#include "rpswave/model/lattice.hpp"

namespace rpswave {

inline constexpr std::size_t species_count = 3;

/// A number of individuals. A state is an array of these, indexed [cell][species].
using Count = std::int32_t;

/// Everything that defines the Markov process.
struct System {
    Rates rates;
    Lattice lattice;
    Count capacity = 1;  ///< N, the slots in a cell

    std::size_t state_size() const { return lattice.cells() * species_count; }
    double slots() const { return static_cast<double>(lattice.cells()) * capacity; }

    bool operator==(const System&) const = default;
};

}  // namespace rpswave
