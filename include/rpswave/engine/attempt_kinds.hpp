#pragma once

#include <vector>

#include "rpswave/model/reactions.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

inline constexpr std::size_t pair_count = content_count * content_count;

/// Three local kinds, two mutations, two along each axis, and the one that does nothing.
inline constexpr std::size_t max_kinds = 10;

constexpr std::size_t pair_index(ContentPair pair) {
    return content_count * pair[0] + pair[1];
}

constexpr ContentPair pair_at(std::size_t index) {
    return {static_cast<Content>(index / content_count),
            static_cast<Content>(index % content_count)};
}

/// A rule that is tried on random pairs of slots at a constant rate.
struct AttemptKind {
    double rate = 0;        ///< per slot
    std::size_t route = 0;  ///< 0: both slots in one cell; otherwise across axis `route` − 1
    std::array<ContentPair, pair_count> outcome{};

    /// The kind that leaves every pair as it is.
    static AttemptKind idle();
};

/// Packs the reaction table into kinds, ordered by route. Reactions that need different contents
/// share a kind, because no pair of slots can be both.
/// `fewest` first serves any rate that all pairs have in common, which can save a kind.
std::vector<AttemptKind> attempt_kinds(const System& system, bool fewest = false);

/// How kinds share equally likely bins. Each owns whole bins, in order. The few left over hold the
/// fractions, and 63 more bits choose among those.
struct KindBins {
    struct Fraction {
        double share;  ///< of the left-over bins
        std::uint32_t kind;
    };

    KindBins(const std::vector<AttemptKind>& kinds, double bins);

    /// The number of kinds if the draw is for none of them.
    std::uint32_t remainder_kind(std::uint64_t bits) const;

    double rate = 0;                  ///< of all kinds
    std::vector<double> ends;         ///< of each kind's whole bins
    std::vector<Fraction> fractions;  ///< smallest first
};

/// Attempts per slot and unit time, which bounds the rate of events.
double attempt_rate(const System& system);

}  // namespace rpswave
