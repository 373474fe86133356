#pragma once

#include <span>

#include "rpswave/model/reactions.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// From the table of reactions, what is expected to happen next in a snapshot.
class SnapshotDrift {
public:
    /// The sum of the reactions that need one pair of contents: n[first] · n[second] times these.
    struct Term {
        ContentPair pair;
        std::array<double, species_count>
            drift{};  ///< of the first cell; a neighbour's is opposite
        std::array<double, 2> noise{};
    };

    explicit SnapshotDrift(const System& system);

    /// Both are [species][cell]: counts, and Σ propensity × jump. Returns Σ propensity × |jump|² of
    /// the sum of all counts, and of A + wB + w²C.
    std::array<double, 2> operator()(std::span<const double> counts, std::span<double> drift);

private:
    System system_;
    std::vector<Term> local_, across_;
    std::vector<double> here_, there_, flux_, noise_;  ///< planes of cells
};

}  // namespace rpswave
