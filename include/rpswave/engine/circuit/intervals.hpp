// The table that defines the random stream of `circuit`. A step takes up to three different slots
// of a cell and one of its neighbour, and gives each lane a uniform number. For each pattern of
// contents, the outcomes own consecutive intervals of that number.
#pragma once

#include <vector>

#include "rpswave/model/system.hpp"

namespace rpswave {

/// The slots of a step.
enum StepSlot : std::uint32_t { first_slot, second_slot, third_slot, neighbour_slot };
inline constexpr std::size_t step_slots = 4;

/// Which of those a reaction takes as its own first, second or third.
constexpr std::uint32_t step_slot_of(Reach reach, std::size_t slot) {
    return reach == Reach::edge && slot == 1 ? neighbour_slot : static_cast<std::uint32_t>(slot);
}

/// A number from 0 to 1. Its top bits are a rank, and its low 64 a fraction of one.
__extension__ using Threshold = unsigned __int128;
inline constexpr int rank_bits = 11;
inline constexpr Threshold certain = Threshold{1} << (64 + rank_bits);

struct Interval {
    Reaction reaction;  ///< with its slots in one order
    Threshold low, high;
};

struct IntervalTable {
    explicit IntervalTable(const System& system);

    bool has(Reach reach) const;

    double step_rate = 0;  ///< for each slot of the lattice
    std::vector<Interval> intervals;
    std::vector<Threshold> thresholds;  ///< the ends of those, rising, without 0 and 1
};

}  // namespace rpswave
