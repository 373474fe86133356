// Counting and swapping, in all lanes at once. A count is held as a plane for each binary digit.
#pragma once

#include <span>

#include "rpswave/engine/circuit/step_loop.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

using PlaneCount = std::array<Plane, 64>;

/// Adds the number of these planes in which each lane is set. They are at most a block.
void add_planes(std::span<const Plane> terms, PlaneCount& count);

/// Cuts the slots into groups of `group` slots, and writes the number of each species in each as
/// [group][species][lane], for so many lanes.
struct SlotCounting {
    std::span<const Plane> slots;
    std::size_t species, group, lanes;
};
void count_slots(const SlotCounting& counting, Count* counts);

/// At every `stride`-th step, half of the lanes swap its first two slots. The words pick that half
/// from a fair strip.
struct SlotSwaps {
    const StepRow* rows;
    const std::uint32_t* words;
    const std::uint8_t* fair;
    std::size_t steps, stride, planes;
};
void swap_slots(const SlotSwaps& swaps, Plane* slots);

}  // namespace rpswave
