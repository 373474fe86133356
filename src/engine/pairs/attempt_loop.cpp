#include "rpswave/engine/pairs/attempt_loop.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/pairs/attempt_loop.cpp"
#include <hwy/foreach_target.h>

#include "rpswave/engine/pairs/attempt_apply-inl.hpp"
#include "rpswave/engine/pairs/attempt_decoder-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

template <class Layout>
HWY_NOINLINE std::uint64_t apply_range(typename Layout::View view, const AttemptBlock& block,
                                       std::size_t begin, std::size_t end) {
    std::uint32_t score = 0;
#pragma GCC unroll 4
    for (std::size_t i = begin; i < end; ++i) {
        score += apply<Layout>(view, block, i);
    }
    return score >> Layout::event_shift;
}

#if RPSWAVE_HAS_LANES

/// Decodes `count` blocks from number `first`. With `Apply`, each one's predecessor is carried out
/// between the Philox rounds: the vector units would otherwise idle while the scalar units wait
/// for the cache.
template <class Layout, bool Apply>
HWY_NOINLINE std::uint64_t decode_blocks(const AttemptPlan& plan, AttemptCursor& cursor,
                                         std::uint64_t first, std::uint64_t count,
                                         const typename Layout::View view) {
    using Decoder = AttemptDecoder<Layout>;
    constexpr std::size_t lanes = Decoder::lanes;
    constexpr std::size_t positions = block_size / lanes * PhiloxLanes::positions;
    const Decoder decoder(plan, cursor.key);
    PhiloxLanes::Schedule schedule(cursor.key);
    std::uint64_t events = 0;
    for (std::uint64_t number = first; number < first + count; ++number) {
        AttemptBlock& block = cursor.blocks[number % 2];
        const AttemptBlock& previous = cursor.blocks[1 - number % 2];
        PhiloxLanes::Counter place(cursor.key, StreamId::attempt_places, number * positions);
        PhiloxLanes::Counter slot(cursor.key, StreamId::attempt_slots, number * positions);
        std::uint32_t score = 0;
        for (std::size_t i = 0; i < block_size; i += lanes) {
            PhiloxLanes places(place);
            PhiloxLanes slots(slot);
#pragma GCC unroll 8
            for (std::size_t round = 0; round < philox_rounds; ++round) {
                places.round(schedule.keys[round]);
                slots.round(schedule.keys[round]);
                if constexpr (Apply) {
                    const std::size_t end = (round + 1) * lanes / philox_rounds;
#pragma GCC unroll 4
                    for (std::size_t j = round * lanes / philox_rounds; j < end; ++j) {
                        score += apply<Layout>(view, previous, i + j);
                        asm("" : "+r"(score));  // or GCC spills every term and adds them last
                    }
                }
            }
            decoder.decode(places, slots, number * block_size, i, block);
            place.step();
            slot.step();
        }
        events += score >> Layout::event_shift;
    }
    return events;
}

#else

template <class Layout, bool Apply>
std::uint64_t decode_blocks(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t first,
                            std::uint64_t count, const typename Layout::View view) {
    std::uint64_t events = 0;
    for (std::uint64_t number = first; number < first + count; ++number) {
        if constexpr (Apply) {
            events += apply_range<Layout>(view, cursor.blocks[1 - number % 2], 0, block_size);
        }
        decode_block<Layout>(plan, cursor.key, number, cursor.blocks[number % 2]);
    }
    return events;
}

#endif

template <class Layout>
HWY_INLINE std::uint64_t run_on(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                                Layout& layout) {
    const auto view = layout.view();
    const std::uint64_t end = cursor.next + count;
    std::uint64_t events = 0;
    while (cursor.next < end) {
        const std::uint64_t number = cursor.next / block_size;
        const std::size_t offset = cursor.next % block_size;
        const std::uint64_t left = end - cursor.next;
        if (cursor.decoded != number) {
            decode_blocks<Layout, false>(plan, cursor, number, 1, view);
            cursor.decoded = number;
        }
        if (offset == 0 && left >= block_size) {
            const std::uint64_t blocks = left / block_size;
            events += decode_blocks<Layout, true>(plan, cursor, number + 1, blocks, view);
            cursor.decoded += blocks;
            cursor.next += blocks * block_size;
        } else {
            const std::size_t stop = std::min<std::uint64_t>(block_size, offset + left);
            events += apply_range<Layout>(view, cursor.blocks[number % 2], offset, stop);
            cursor.next += stop - offset;
        }
    }
    return events;
}

std::uint64_t run_on_slots(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                           SlotLayout& layout) {
    return run_on(plan, cursor, count, layout);
}

std::uint64_t run_on_counts(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                            CountLayout<std::uint16_t>& layout) {
    return run_on(plan, cursor, count, layout);
}

std::uint64_t run_on_wide_counts(const AttemptPlan& plan, AttemptCursor& cursor,
                                 std::uint64_t count, CountLayout<std::uint32_t>& layout) {
    return run_on(plan, cursor, count, layout);
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(run_on_slots);
HWY_EXPORT(run_on_counts);
HWY_EXPORT(run_on_wide_counts);

std::uint64_t run_attempts(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                           SlotLayout& layout) {
    return HWY_DYNAMIC_DISPATCH(run_on_slots)(plan, cursor, count, layout);
}

std::uint64_t run_attempts(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                           CountLayout<std::uint16_t>& layout) {
    return HWY_DYNAMIC_DISPATCH(run_on_counts)(plan, cursor, count, layout);
}

std::uint64_t run_attempts(const AttemptPlan& plan, AttemptCursor& cursor, std::uint64_t count,
                           CountLayout<std::uint32_t>& layout) {
    return HWY_DYNAMIC_DISPATCH(run_on_wide_counts)(plan, cursor, count, layout);
}

}  // namespace rpswave
#endif
