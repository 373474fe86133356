#pragma once

#include "rpswave/engine/pairs/attempt_plan.hpp"

namespace rpswave {

inline constexpr std::size_t block_size = 256;

/// Decoded attempts, ready for a layout to carry out.
struct alignas(64) AttemptBlock {
    using Column = std::array<std::uint32_t, block_size>;

    Column rule;                     ///< where the kind's rules begin
    Column first, second;            ///< where the two slots are in the layout, or else their cells
    Column first_slot, second_slot;  ///< in those cells; 16-bit slot_indices share the first column

    template <class Field>
    std::array<std::uint32_t, 2> slot_indices(std::size_t i) const {
        if constexpr (sizeof(Field) == 2) {
            return {first_slot[i] & 0xffff, first_slot[i] >> 16};
        } else {
            return {first_slot[i], second_slot[i]};
        }
    }
};

/// Decodes one block without vector instructions. This defines the random stream.
template <class Layout>
void decode_block(const AttemptPlan& plan, const StreamKey& key, std::uint64_t number,
                  AttemptBlock& block) {
    constexpr bool narrow = sizeof(typename Layout::Field) == 2;
    for (std::size_t i = 0; i < block_size; ++i) {
        const Attempt attempt = plan.attempt(key, number * block_size + i);
        // The order in which vector instructions widen 16-bit lanes most cheaply.
        const std::size_t at = narrow ? i / 4 % 2 * (block_size / 2) + i / 8 * 4 + i % 4 : i;
        block.rule[at] = attempt.kind * Layout::rules_per_kind;
        if constexpr (Layout::by_slot) {
            block.first[at] = attempt.cells[0] * plan.capacity + attempt.slot_indices[0];
            block.second[at] = attempt.cells[1] * plan.capacity + attempt.slot_indices[1];
        } else {
            block.first[at] = attempt.cells[0];
            block.second[at] = attempt.cells[1];
            block.first_slot[at] =
                attempt.slot_indices[0] | (narrow ? attempt.slot_indices[1] << 16 : 0);
            block.second_slot[at] = attempt.slot_indices[1];
        }
    }
}

}  // namespace rpswave
