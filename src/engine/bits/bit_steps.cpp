#include "rpswave/engine/bits/bit_plan.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/bits/bit_steps.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "rpswave/engine/bits/circuit-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

/// One step without vector instructions, once its two coins are tossed.
HWY_INLINE std::uint64_t make_step(const BitPlan& plan, const BitPlan::Step& step,
                                   std::uint64_t rarer, std::uint64_t toss, BitSlot* slots) {
    const auto all_if = [](bool condition) { return -static_cast<std::uint64_t>(condition); };
    const std::uint64_t fight = all_if(step.rank < plan.fight_end);
    const std::uint64_t move = all_if(step.rank >= plan.local_end);
    const std::uint64_t both =
        move & all_if(step.rank < plan.lone_start || step.rank >= plan.lone_end);
    const Chances<std::uint64_t> may{fight & (plan.birth_is_certain ? fight : rarer),
                                     fight & (plan.birth_is_certain ? rarer : fight),
                                     ~(fight | move),
                                     plan.hops_more ? move : both,
                                     plan.hops_more ? both : move,
                                     toss};
    BitSlot a = slots[step.first];
    BitSlot b = slots[step.second];
    const std::uint64_t changed = attempt<true>(may, a.low, a.high, b.low, b.high);
    slots[step.second] = b;
    slots[step.first] = a;
    return changed;
}

#if RPSWAVE_HAS_LANES

/// A block's steps, a vector at a time. Each stage is a loop of its own, whose constants then fit
/// in the registers.
class QuadSteps {
    using RankTag = hn::RebindToSigned<QuadTag>;

public:
    QuadSteps(const BitPlan& plan, const BitBlock& block, BitSlot* slots)
        : plan_(plan), block_(block), slots_(slots), padded_(block.batches() * batch_steps) {}

    /// `BitPlan::decode`, but for the left-over bins.
    template <bool Square>
    HWY_NOINLINE void decode() {
        const Quad side = all(plan_.lattice.side), capacity = all(plan_.capacity),
                   bins = all(std::uint64_t{1} << plan_.bin_bits);
        const Quad row_slots = all(plan_.lattice.side * plan_.capacity), slots = all(plan_.slots),
                   low_half = all(0xffffffff);
        const Quad first_surplus = all(plan_.first_surplus),
                   second_surplus = all(plan_.second_surplus);
        const Quad local_end = all(plan_.local_end), first_axis_end = all(plan_.first_axis_end),
                   end = all(plan_.end);
        const std::size_t padded = padded_;
        const std::uint64_t* const words = block_.words.data();
        for (std::size_t at = 0; at < padded; at += quad_words) {
            const Quad word = hn::Load(QuadTag(), words + at);
            // Multiplying by a product's factors in turn gives the same low half, and every index.
            const Quad y = Square ? times(word, side) : word;
            const Quad x = times(y, side);
            const Quad first = times(x, capacity);
            const Quad second = times(upper(word), capacity);
            const Quad bin = times(second, bins);
            const Quad rank = hn::ShiftLeft<4>(upper(bin)) | all(15);

            const Quad in_row = times(upper(x), capacity);
            const Quad row = Square ? times(upper(y), row_slots) : all(0);
            const Quad move = below(rank, local_end) ^ all(~std::uint64_t{0});
            const Quad along_row = Square ? move & below(rank, first_axis_end) : move;
            Quad there = wrapped(hn::Add(in_row, along_row & capacity), row_slots);
            if constexpr (Square) {
                there = hn::Add(there,
                                wrapped(hn::Add(row, unless(along_row, move) & row_slots), slots));
            }
            const Quad here = hn::Add(hn::Add(row, in_row), upper(first));
            const Quad surplus =
                below(first & low_half, first_surplus) | below(bin & low_half, second_surplus);
            hn::Store(hn::ShiftLeft<1>(here) |
                          hn::ShiftLeft<33>(choose(surplus, here, hn::Add(there, upper(second)))),
                      QuadTag(), &places_[at]);
            hn::Store(choose(surplus, end, rank), QuadTag(), &ranks_[at]);
            if (HWY_UNLIKELY(!hn::AllFalse(QuadTag(), hn::MaskFromVec(below(end, rank))))) {
                left_over_[left_over_count_++] = static_cast<std::uint16_t>(at);
            }
        }
    }

    HWY_NOINLINE void decode_left_over() {
        for (std::size_t i = 0; i < left_over_count_ * quad_words; ++i) {
            const std::size_t at = left_over_[i / quad_words] + i % quad_words;
            if (static_cast<std::int64_t>(ranks_[at]) > plan_.end) {
                const auto [first, second, rank] = plan_.decode(block_, at);
                places_[at] = std::uint64_t{first} << 1 | std::uint64_t{second} << 33;
                ranks_[at] = static_cast<std::uint64_t>(rank);
            }
        }
        for (std::size_t at = 0; at < ahead; ++at) {
            places_[padded_ + at] = 0;
            prefetch(slots_, at);
        }
    }

    /// `BitPlan::toss` for both coins. Outside a fight, the second word is a fair coin.
    HWY_NOINLINE void toss() {
        constexpr std::size_t quads = 4;
        const Quad rarer_end = all(plan_.rarer.carry_end),
                   selection_end = all(plan_.selection.carry_end), fight_end = all(plan_.fight_end);
        const std::size_t planes = plan_.planes;
        const std::size_t plane_words = block_.plane_at(1) - block_.plane_at(0);
        const std::uint32_t rarer_digits = plan_.rarer.digits,
                            selection_digits = plan_.selection.digits;
        for (std::size_t first = 0; first < padded_; first += quads * quad_words) {
            Quad rarer[quads], selection[quads], zeros[quads];
#pragma GCC unroll 4
            for (std::size_t i = 0; i < quads; ++i) {
                const Quad rank = hn::Load(QuadTag(), &ranks_[first + i * quad_words]);
                rarer[i] = below(rank, rarer_end);
                selection[i] = below(rank, selection_end);
            }
            const std::uint8_t* bytes = block_.plane_bytes(0, first);
            const std::uint64_t* mask = &block_.words[block_.plane_at(0) + first / batch_steps];
            std::size_t plane = 0;
            do {
#pragma GCC unroll 4
                for (std::size_t i = 0; i < quads; ++i) {
                    const std::size_t step = i * quad_words;
                    zeros[i] =
                        all(*mask) ^
                        hn::BitCast(QuadTag(), hn::LoadU(hn::Repartition<std::uint8_t, QuadTag>(),
                                                         bytes + step % 4 * 8 + step / 4));
                }
                compare((rarer_digits >> plane & 1) != 0, zeros, rarer);
                compare((selection_digits >> plane & 1) != 0, zeros, selection);
                bytes += plane_words * sizeof(std::uint64_t);
                mask += plane_words;
            } while (++plane < planes);
#pragma GCC unroll 4
            for (std::size_t i = 0; i < quads; ++i) {
                const std::size_t at = first + i * quad_words;
                const Quad fight = below(hn::Load(QuadTag(), &ranks_[at]), fight_end);
                hn::Store(rarer[i] & fight, QuadTag(), &rarer_[at]);
                hn::Store(choose(fight, selection[i], zeros[i]), QuadTag(), &tosses_[at]);
            }
        }
    }

    template <bool Swaps, bool BirthIsCertain>
    HWY_NOINLINE void run() {
        const Quad fight_end = all(plan_.fight_end), last_local = all(plan_.local_end - 1);
        const Quad lone_start = all(plan_.lone_start), lone_end = all(plan_.lone_end);
        const Quad hops_more = all(plan_.hops_more ? ~std::uint64_t{0} : 0);
        const std::size_t steps = block_.steps;
        BitSlot* const slots = slots_;
        const bool outgrows_cache = plan_.slots * sizeof(BitSlot) > 1 << 18;
        std::size_t at = 0;
        for (; at + quad_words <= steps; at += quad_words) {
            if (outgrows_cache) {
#pragma GCC unroll 4
                for (std::size_t i = 0; i < quad_words; ++i) {
                    prefetch(slots, at + ahead + i);
                }
            }
            if (HWY_UNLIKELY(share_a_slot(QuadTag(), hn::Load(QuadTag(), &places_[at])))) {
                run_singly(at, at + quad_words);
                continue;
            }
            const Quad rank = hn::Load(QuadTag(), &ranks_[at]);
            const Quad fight = below(rank, fight_end), move = below(last_local, rank),
                       rarer = hn::Load(QuadTag(), &rarer_[at]);
            const Quad lone = unless(below(rank, lone_start), below(rank, lone_end));
            const Chances<Quad> may{BirthIsCertain ? fight : rarer,
                                    BirthIsCertain ? rarer : fight,
                                    (fight | move) ^ all(~std::uint64_t{0}),
                                    Swaps ? unless(unless(hops_more, lone), move) : move,
                                    unless(hops_more & lone, move),
                                    hn::Load(QuadTag(), &tosses_[at])};
            const auto first = [&](std::size_t i) { return slot_at(slots, 2 * (at + i)); };
            const auto second = [&](std::size_t i) { return slot_at(slots, 2 * (at + i) + 1); };
            Quad a_low, a_high, b_low, b_high;
            gather(first, a_low, a_high);
            gather(second, b_low, b_high);
            const Quad changed = attempt<Swaps>(may, a_low, a_high, b_low, b_high);
            scatter(second, b_low, b_high);
            scatter(first, a_low, a_high);
            hn::Store(changed, QuadTag(), &rarer_[at]);
        }
        run_singly(at, steps);
        for (at = steps; at < padded_; ++at) {
            rarer_[at] = 0;
        }
    }

    HWY_NOINLINE void count(EventCounter& events) const {
        const auto digit = [&](std::size_t i)
                               HWY_ATTR { return hn::Load(QuadTag(), events.digits[i].data()); };
        const auto changed = [&](std::size_t at, std::size_t i) HWY_ATTR {
            return hn::Load(QuadTag(), &rarer_[at + i * quad_words]);
        };
        // No digit above these can take more than one carry from a block.
        constexpr std::size_t near = 9;
        static_assert(bit_steps / 2 < 1 << near);
        Quad digits[near];
#pragma GCC unroll 9
        for (std::size_t i = 0; i < near; ++i) {
            digits[i] = digit(i);
        }
        Quad overflow = all(0);
        for (std::size_t at = 0; at < padded_; at += 8 * quad_words) {
            const auto four = [&](std::size_t i) HWY_ATTR {
                const Quad twos = carry_save(digits[0], changed(at, i), changed(at, i + 1));
                return carry_save(digits[1], twos,
                                  carry_save(digits[0], changed(at, i + 2), changed(at, i + 3)));
            };
            const Quad fours = four(0);
            Quad carry = carry_save(digits[2], fours, four(4));
#pragma GCC unroll 9
            for (std::size_t i = 3; i < near; ++i) {
                carry = carry_save(digits[i], carry, all(0));
            }
            overflow = overflow | carry;
        }
#pragma GCC unroll 16
        for (std::size_t i = 0; i < EventCounter::digit_count; ++i) {
            Quad word = i < near ? digits[i] : digit(i);
            overflow = i < near ? overflow : carry_save(word, overflow, all(0));
            hn::Store(word, QuadTag(), events.digits[i].data());
        }
    }

private:
    static constexpr std::size_t ahead = 24;  ///< steps by which slots are prefetched

    template <class Number>
    static HWY_INLINE Quad all(Number value) {
        return hn::Set(QuadTag(), static_cast<std::uint64_t>(value));
    }
    static HWY_INLINE Quad upper(Quad words) {
        return hn::ShiftRight<32>(words);
    }
    /// The product of the low halves.
    static HWY_INLINE Quad times(Quad a, Quad b) {
        const hn::Repartition<std::uint32_t, QuadTag> halves;
        return hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b));
    }
    static HWY_INLINE Quad below(Quad a, Quad b) {
        const RankTag d;
        return hn::BitCast(QuadTag(),
                           hn::VecFromMask(d, hn::Lt(hn::BitCast(d, a), hn::BitCast(d, b))));
    }
    static HWY_INLINE Quad choose(Quad mask, Quad yes, Quad no) {
        return hn::IfVecThenElse(mask, yes, no);
    }
    static HWY_INLINE Quad wrapped(Quad place, Quad end) {
        return below(place, end) & place;
    }

    template <std::size_t Count>
    static HWY_INLINE void compare(bool digit, const Quad (&zeros)[Count], Quad (&heads)[Count]) {
        if (digit) {
#pragma GCC unroll 4
            for (std::size_t i = 0; i < Count; ++i) {
                heads[i] = heads[i] | zeros[i];
            }
        } else {
#pragma GCC unroll 4
            for (std::size_t i = 0; i < Count; ++i) {
                heads[i] = heads[i] & zeros[i];
            }
        }
    }

    /// Whether two of the steps have a slot in common, so that their order matters.
    template <class Tag>
    static HWY_INLINE bool share_a_slot(Tag tag, hn::Vec<Tag> both) {
        const hn::Repartition<std::uint32_t, Tag> d;
        const auto places = hn::BitCast(d, both);
        const auto matches = [&](auto others) HWY_ATTR {
            return hn::Or(hn::Eq(places, others), hn::Eq(places, hn::Shuffle2301(others)));
        };
        auto same = matches(hn::Shuffle1032(places));
        if constexpr (hn::MaxLanes(tag) == 4) {
            const auto far = hn::SwapAdjacentBlocks(places);
            same = hn::Or(same, hn::Or(matches(far), matches(hn::Shuffle1032(far))));
        }
        return !hn::AllFalse(d, same);
    }

    /// A step's first slot, and then its second.
    HWY_INLINE BitSlot* slot_at(BitSlot* slots, std::size_t index) const {
        std::uint32_t word = 0;
        std::memcpy(&word, reinterpret_cast<const char*>(places_) + index * sizeof(word),
                    sizeof(word));
        return reinterpret_cast<BitSlot*>(reinterpret_cast<std::uint64_t*>(slots) + word);
    }
    HWY_INLINE void prefetch(BitSlot* slots, std::size_t step) const {
        __builtin_prefetch(slot_at(slots, 2 * step), 1);
        __builtin_prefetch(slot_at(slots, 2 * step + 1), 1);
    }

    HWY_NOINLINE void run_singly(std::size_t at, std::size_t end) {
        for (; at < end; ++at) {
            const BitPlan::Step step{static_cast<std::uint32_t>(places_[at]) / 2,
                                     static_cast<std::uint32_t>(places_[at] >> 33),
                                     static_cast<std::int64_t>(ranks_[at])};
            rarer_[at] = make_step(plan_, step, rarer_[at], tosses_[at], slots_);
        }
    }

    const BitPlan& plan_;
    const BitBlock& block_;
    BitSlot* const slots_;
    std::size_t padded_;  ///< the steps, in whole batches
    /// The first slot, and above it the second. They count words, which an address can scale for
    /// free.
    alignas(32) std::uint64_t places_[bit_steps + ahead];
    alignas(32) std::uint64_t ranks_[bit_steps];
    alignas(32) std::uint64_t rarer_[bit_steps];  ///< and after a step, the lanes that it changed
    alignas(32) std::uint64_t tosses_[bit_steps];
    std::uint16_t left_over_[bit_steps];
    std::size_t left_over_count_ = 0;
};

void run_bit_block(const BitPlan& plan, const BitBlock& block, BitSlot* slots,
                   EventCounter& events) {
    QuadSteps steps(plan, block, slots);
    plan.lattice.dimensions == 2 ? steps.decode<true>() : steps.decode<false>();
    steps.decode_left_over();
    steps.toss();
    if (plan.swaps) {
        plan.birth_is_certain ? steps.run<true, true>() : steps.run<true, false>();
    } else {
        plan.birth_is_certain ? steps.run<false, true>() : steps.run<false, false>();
    }
    steps.count(events);
}

#else

void run_bit_block(const BitPlan& plan, const BitBlock& block, BitSlot* slots,
                   EventCounter& events) {
    for (std::size_t at = 0; at < block.steps; ++at) {
        const BitPlan::Step step = plan.decode(block, at);
        const std::uint64_t toss = step.rank < plan.fight_end
                                       ? plan.toss(plan.selection, block, at, step.rank)
                                       : block.plane_bits(plan.planes - 1, at);
        std::uint64_t carry =
            make_step(plan, step, plan.toss(plan.rarer, block, at, step.rank), toss, slots);
        for (std::size_t digit = 0; carry != 0; ++digit) {
            carry = carry_save<std::uint64_t>(events.digits[digit][0], carry, 0);
        }
    }
}

#endif

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(run_bit_block);

void run_bit_steps(const BitPlan& plan, const BitBlock& block, BitSlot* slots,
                   EventCounter& events) {
    HWY_DYNAMIC_DISPATCH(run_bit_block)(plan, block, slots, events);
}

}  // namespace rpswave
#endif
