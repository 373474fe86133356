#pragma once

#include <span>

#include "rpswave/measure/planes.hpp"
#include "rpswave/model/reactions.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// From the table of reactions, what is expected to happen next in a snapshot.
class SnapshotDrift {
public:
    /// The reactions in a cell that need one pair of contents: n[first] · n[second] times these.
    struct Term {
        ContentPair pair;
        std::array<double, species_count> drift{};
        std::array<double, 2> noise{};
    };

    /// A cell gains `weight` · n[first] · the sum of its neighbours' n[second].
    struct Flux {
        ContentPair pair;
        double weight = 0;
    };

    struct Terms {
        std::vector<Term> local;
        std::array<std::vector<Flux>, species_count> across;
    };

    explicit SnapshotDrift(const System& system);

    /// Both are [species][cell]: counts, and Σ propensity × jump. Returns Σ propensity × |jump|² of
    /// the sum of all counts, and of A + wB + w²C.
    std::array<double, 2> operator()(std::span<const double> counts, std::span<double> drift);

private:
    void add_local(const Reaction& reaction);
    void add_across(const Reaction& reaction);

    System system_;
    Terms terms_;
    Planes vacancies_, neighbours_, noise_;
};

}  // namespace rpswave
