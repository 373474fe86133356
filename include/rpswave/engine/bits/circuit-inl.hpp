// The built-in model as a circuit of bitwise operations, and the words that it works on.

// Highway includes this once for each instruction set, hence the toggling guard.
#if defined(RPSWAVE_CIRCUIT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RPSWAVE_CIRCUIT_INL
#undef RPSWAVE_CIRCUIT_INL
#else
#define RPSWAVE_CIRCUIT_INL
#endif

#include <hwy/highway.h>

#include "rpswave/engine/bits/bit_plan.hpp"
#include "rpswave/random/philox_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

HWY_INLINE std::uint64_t unless(std::uint64_t veto, std::uint64_t word) {
    return word & ~veto;
}

#if RPSWAVE_HAS_LANES
/// The words of up to four steps, or of as many cells.
using QuadTag = hn::CappedTag<std::uint64_t, 4>;
using Quad = hn::Vec<QuadTag>;
inline constexpr std::size_t quad_words = hn::MaxLanes(QuadTag());

HWY_INLINE Quad unless(Quad veto, Quad word) {
    return hn::AndNot(veto, word);
}

/// Seen as doubles, a slot moves to and from half a vector in one instruction.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_slots(Tag d, const BitSlot* lower, const BitSlot* upper) {
    const hn::FixedTag<double, 2> one;
    const auto first = hn::Load(one, reinterpret_cast<const double*>(lower));
    if constexpr (hn::MaxLanes(d) == 2) {
        return hn::BitCast(d, first);
    } else {
        return hn::BitCast(
            d, hn::Combine(hn::Repartition<double, Tag>(),
                           hn::Load(one, reinterpret_cast<const double*>(upper)), first));
    }
}

template <class Tag>
HWY_INLINE void store_slots(Tag d, hn::Vec<Tag> words, BitSlot* lower, BitSlot* upper) {
    const hn::FixedTag<double, 2> one;
    const auto both = hn::BitCast(hn::Repartition<double, Tag>(), words);
    if constexpr (hn::MaxLanes(d) == 2) {
        hn::Store(both, one, reinterpret_cast<double*>(lower));
    } else {
        hn::Store(hn::LowerHalf(one, both), one, reinterpret_cast<double*>(lower));
        hn::Store(hn::UpperHalf(one, both), one, reinterpret_cast<double*>(upper));
    }
}

/// `slot_of` gives the slot for each word of the vectors.
template <class SlotOf>
HWY_INLINE void gather(const SlotOf& slot_of, Quad& low, Quad& high) {
    const QuadTag d;
    const Quad even = load_slots(d, slot_of(0), slot_of(quad_words - 2));
    const Quad odd = load_slots(d, slot_of(1), slot_of(quad_words - 1));
    low = hn::InterleaveLower(d, even, odd);
    high = hn::InterleaveUpper(d, even, odd);
}

template <class SlotOf>
HWY_INLINE void scatter(const SlotOf& slot_of, Quad low, Quad high) {
    const QuadTag d;
    store_slots(d, hn::InterleaveLower(d, low, high), slot_of(0), slot_of(quad_words - 2));
    store_slots(d, hn::InterleaveUpper(d, low, high), slot_of(1), slot_of(quad_words - 1));
}
#endif

/// Adds two words to a word of ones, and returns the carries.
template <class Word>
HWY_INLINE Word carry_save(Word& sum, Word first, Word second) {
    const Word odd = first ^ second;
    const Word carry = (first & second) | (odd & sum);
    sum = sum ^ odd;
    return carry;
}

/// What a step may do, each as the word of the lanes that may.
template <class Word>
struct Chances {
    Word birth, fight, mutation, hop, swap;
    Word toss;  ///< the loser of a fight dies, or a mutation goes to the predator
};

/// One attempt on the slots a and b. Returns the lanes that changed. If they are the same slot,
/// only a mutation can happen, and a has the result.
///
/// Read as an element of GF(4), a species' prey is that species times a generator, which takes
/// (low, high) to (high, low ^ high).
template <bool Swaps, class Word>
HWY_INLINE Word attempt(const Chances<Word>& may, Word& a_low, Word& a_high, Word& b_low,
                        Word& b_high) {
    const Word a_full = a_low | a_high;
    const Word one_full = a_full ^ (b_low | b_high);
    const Word low_differs = a_low ^ b_low;
    const Word high_differs = a_high ^ b_high;
    const Word rivals = (a_low & b_high) ^ (a_high & b_low);

    const Word fight = may.fight & rivals;
    const Word a_loses = fight & ((b_low ^ a_high) | (high_differs ^ a_low));
    const Word b_loses = fight ^ a_loses;
    const Word birth = may.birth & one_full;
    const Word move = Swaps ? (may.hop & one_full) | (may.swap & rivals) : may.hop & one_full;
    const Word mutation = may.mutation & a_full;

    // A loser or a vacancy becomes a copy of the other slot, unless the loser dies.
    const Word a_copies = a_loses | move | unless(a_full, birth);
    const Word b_copies = b_loses | move | (birth & a_full);
    const Word a_dies = a_loses & may.toss;
    const Word b_dies = b_loses & may.toss;
    const Word low_turns = mutation & (a_high ^ unless(may.toss, a_low));
    const Word high_turns = mutation & (a_low ^ (a_high & may.toss));
    a_low = unless(a_dies, a_low ^ low_turns ^ (low_differs & a_copies));
    a_high = unless(a_dies, a_high ^ high_turns ^ (high_differs & a_copies));
    b_low = unless(b_dies, b_low ^ (low_differs & b_copies));
    b_high = unless(b_dies, b_high ^ (high_differs & b_copies));
    return a_copies | b_copies | mutation;
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
