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
std::vector<AttemptKind> attempt_kinds(const System& system);

/// Attempts per slot and unit time, which bounds the rate of events.
double attempt_rate(const System& system);

}  // namespace rpswave
