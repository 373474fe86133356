#pragma once

#include <vector>

#include "rpswave/model/system.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave {

/// The state of the lattice at time 0, which includes the system's placements.
struct Start {
    enum class Kind {
        random,   ///< each slot drawn with the model's start densities
        uniform,  ///< those densities, rounded
        given,
    };

    Kind kind = Kind::random;
    std::vector<Count> counts;  ///< for `given`

    /// Each species' density on the whole lattice, on average over the realisations.
    std::vector<double> mean_densities(const System& system) const;
    std::vector<Count> state(const System& system, const StreamKey& key) const;
    /// The same with a uniform start in place of a random one.
    std::vector<Count> typical_state(const System& system) const;
};

/// To the counts of one cell.
void apply_placements(const System& system, std::size_t cell, std::span<Count> counts);

class Engine;

/// Restarts a pack of so many lanes. `key` is that of its first realisation.
void start_pack(Engine& engine, const System& system, const Start& start, const StreamKey& key,
                std::uint32_t lanes);

}  // namespace rpswave
