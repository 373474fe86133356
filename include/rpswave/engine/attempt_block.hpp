#pragma once

#include "rpswave/engine/attempt_plan.hpp"

namespace rpswave {

inline constexpr std::size_t block_size = 256;

/// Decoded attempts, ready for a layout to carry out.
struct alignas(64) AttemptBlock {
    using Column = std::array<std::uint32_t, block_size>;

    Column rule;                     ///< where the kind's rules begin
    Column first, second;            ///< where the two slots are in the layout, or else their cells
    Column first_rank, second_rank;  ///< in those cells; 16-bit ranks share the first column

    template <class Field>
    std::array<std::uint32_t, 2> ranks(std::size_t i) const {
        if constexpr (sizeof(Field) == 2) {
            return {first_rank[i] & 0xffff, first_rank[i] >> 16};
        } else {
            return {first_rank[i], second_rank[i]};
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
            block.first[at] = attempt.cells[0] * plan.capacity + attempt.ranks[0];
            block.second[at] = attempt.cells[1] * plan.capacity + attempt.ranks[1];
        } else {
            block.first[at] = attempt.cells[0];
            block.second[at] = attempt.cells[1];
            block.first_rank[at] = attempt.ranks[0] | (narrow ? attempt.ranks[1] << 16 : 0);
            block.second_rank[at] = attempt.ranks[1];
        }
    }
}

}  // namespace rpswave
