#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rpswave/model/lattice.hpp"
#include "rpswave/model/placement.hpp"
#include "rpswave/model/reactions.hpp"

// A model at one choice of its parameters. This is all that an engine or a theory is told.
namespace rpswave {

/// A number of individuals. A state is an array of these, indexed [cell][species].
using Count = std::int32_t;

/// The fewest bytes that hold any count of a cell.
constexpr std::size_t count_bytes(double capacity) {
    return capacity < 0x1p8 ? 1 : capacity < 0x1p16 ? 2 : 4;
}

/// What may yet happen to each content's total.
struct Prospects {
    std::array<bool, content_count> can_rise{}, can_fall{};
};

struct System {
    std::size_t species = 1;
    /// None has the rate 0. Those across an edge come with their mirror images. The order is part
    /// of the random streams.
    std::vector<Reaction> reactions;
    Lattice lattice;
    Count capacity = 1;                   ///< N, the slots in a cell
    std::vector<double> start_densities;  ///< of each species, for a random or a uniform start
    std::vector<double> signature;        ///< the numbers that key its random streams
    std::vector<Placement> placements{};  ///< in the order in which they follow the start

    std::size_t state_size() const { return lattice.cells() * species; }
    double slots() const { return static_cast<double>(lattice.cells()) * capacity; }

    /// Whether some reaction makes this species where there is none.
    bool can_reappear(Content of_species) const;

    /// Whether no reaction changes the total of this species.
    bool conserves(std::size_t of_species) const;

    /// By any chain of reactions, from these totals, if any two individuals could meet.
    Prospects prospects_of(const std::array<double, content_count>& totals) const;

    /// Whether nothing can ever happen to a state, whose counts are `stride` apart.
    bool is_frozen(const Count* state, std::size_t stride = 1) const;
};

}  // namespace rpswave
