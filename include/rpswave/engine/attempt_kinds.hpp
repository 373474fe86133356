#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "rpswave/model/system.hpp"

// The table of reactions, recast as rules that are tried on random slots at a constant rate. All
// engines but `direct` work by such attempts, most of which change something.
namespace rpswave {

using ContentPair = std::array<Content, 2>;

inline constexpr std::size_t pair_count = content_count * content_count;

constexpr std::size_t pair_index(ContentPair pair) {
    return content_count * pair[0] + pair[1];
}

constexpr ContentPair pair_at(std::size_t index) {
    return {static_cast<Content>(index / content_count),
            static_cast<Content>(index % content_count)};
}

struct AttemptKind {
    double rate = 0;        ///< per slot
    std::size_t route = 0;  ///< 0: all slots in one cell; otherwise across axis `route` − 1
    std::array<ContentPair, pair_count> outcome{};
    /// It changes a like pair, so it must do nothing if one slot is drawn twice.
    bool needs_distinct = false;
    /// In place of `outcome`: what happens to three different slots, in whatever order they come.
    std::optional<Reaction> triple{};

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

    KindBins(const std::vector<double>& rates, double bins);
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
