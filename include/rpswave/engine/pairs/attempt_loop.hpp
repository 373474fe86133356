#pragma once

#include "rpswave/engine/pairs/count_layout.hpp"
#include "rpswave/engine/pairs/slot_layout.hpp"

namespace rpswave {

/// A place in a realisation's sequence of attempts.
struct AttemptCursor {
    static constexpr std::uint64_t no_block = ~std::uint64_t{0};

    std::array<AttemptBlock, 2> blocks{};  ///< block n is decoded into blocks[n % 2]
    std::uint64_t decoded = no_block;
    std::uint64_t next = 0;
    StreamKey key;
};

/// Carries out the next `count` attempts with the best instruction set; returns the real events.
std::uint64_t run_attempts(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                           SlotLayout& layout);
std::uint64_t run_attempts(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                           CountLayout<std::uint16_t>& layout);
std::uint64_t run_attempts(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                           CountLayout<std::uint32_t>& layout);

}  // namespace rpswave
