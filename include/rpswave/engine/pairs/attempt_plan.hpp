#pragma once

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave {

/// The most kinds that vector instructions choose among, with the one that does nothing.
inline constexpr std::size_t max_kinds = 24;

struct Attempt {
    std::uint32_t kind;
    std::array<std::uint32_t, 2> cells;
    std::array<std::uint32_t, 2> slot_indices;  ///< which of each cell's slots
};

/// How four random fields of equal width become an attempt, with no bias from their finite size.
///
/// Three fields pick a cell and two slots by Lemire's multiplication (ACM TOMACS 29, 2019). The
/// surplus values that would favour some indices make the attempt idle, and `total_rate` makes up
/// for them. The fourth field picks a bin.
struct AttemptPlan {
    AttemptPlan(const System& system, int bits);

    Attempt attempt(const StreamKey& key, std::uint64_t draw) const;

    /// The share of attempts with no surplus value.
    double fair_share() const;

    /// Picks the kind for a draw that fell into the left-over bins.
    std::uint32_t remainder_kind(const StreamKey& key, std::uint64_t draw) const;

    std::vector<AttemptKind> kinds;  ///< the last is idle
    std::uint32_t idle = 0;          ///< its index
    double total_rate = 0;           ///< attempts per unit time on the whole lattice

    int field_bits;
    std::uint32_t capacity, cells, side, rows;
    std::uint32_t cell_surplus, slot_surplus;  ///< a product's low half below this is surplus
    std::array<std::int32_t, max_kinds> last_bin{};
    std::array<std::int32_t, 2> last_kind_before_axis{-1, -1};

    KindBins kind_bins;
};

}  // namespace rpswave
