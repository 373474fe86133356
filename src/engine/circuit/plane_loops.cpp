#include "rpswave/engine/circuit/plane_loops.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "rpswave/engine/circuit/coins.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/circuit/plane_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using PlanePart = hn::CappedTag<std::uint64_t, plane_words>;
using PartBits = hn::Vec<PlanePart>;

/// Adds two terms to a digit, and returns the carry.
HWY_INLINE PartBits add_two(PartBits& digit, PartBits x, PartBits y) {
    const PartBits odd = hn::Xor(x, y);
    const PartBits carry = hn::OrAnd(hn::And(x, y), odd, digit);
    digit = hn::Xor(digit, odd);
    return carry;
}

HWY_INLINE PartBits add_one(PartBits& digit, PartBits x) {
    const PartBits carry = hn::And(digit, x);
    digit = hn::Xor(digit, x);
    return carry;
}

/// Counts so many terms into `digits`, by carry-save adders (Harley and Seal). `term` takes a
/// term's number and a word of its plane.
template <class Term>
HWY_INLINE void count_terms(std::size_t terms, const Term& term, Plane* digits) {
    const PlanePart d;
    const auto width = static_cast<std::size_t>(std::bit_width(terms));
    for (std::size_t word = 0; word < plane_words; word += hn::Lanes(d)) {
        PartBits ones = hn::Zero(d), twos = ones, fours = ones, eights = ones;
        for (std::size_t digit = 4; digit < width; ++digit) {
            hn::Store(ones, d, &digits[digit].words[word]);
        }
        std::size_t at = 0;
        // Those that are left over come first, when they cannot carry beyond the eights.
        for (; at < terms % 16; ++at) {
            add_one(eights, add_one(fours, add_one(twos, add_one(ones, term(at, word)))));
        }
        const auto add_four = [&](std::size_t first) HWY_ATTR {
            const PartBits early = add_two(ones, term(first, word), term(first + 1, word));
            return add_two(twos, early,
                           add_two(ones, term(first + 2, word), term(first + 3, word)));
        };
        const auto add_eight = [&](std::size_t first) HWY_ATTR {
            const PartBits early = add_four(first);
            return add_two(fours, early, add_four(first + 4));
        };
        for (; at < terms; at += 16) {
            const PartBits early = add_eight(at);
            PartBits carry = add_two(eights, early, add_eight(at + 8));
            for (std::size_t digit = 4; digit < width; ++digit) {
                PartBits bits = hn::Load(d, &digits[digit].words[word]);
                carry = add_one(bits, carry);
                hn::Store(bits, d, &digits[digit].words[word]);
            }
        }
        hn::Store(ones, d, &digits[0].words[word]);
        hn::Store(twos, d, &digits[1].words[word]);
        hn::Store(fours, d, &digits[2].words[word]);
        hn::Store(eights, d, &digits[3].words[word]);
    }
}

void add_to_plane_count(std::span<const Plane> terms, PlaneCount& count) {
    const PlanePart d;
    std::array<Plane, std::bit_width(block_steps)> more;
    count_terms(
        terms.size(),
        [&](std::size_t at, std::size_t word)
            HWY_ATTR { return hn::Load(d, &terms[at].words[word]); },
        more.data());
    for (std::size_t word = 0; word < plane_words; word += hn::Lanes(d)) {
        PartBits carry = hn::Zero(d);
        for (std::size_t digit = 0;
             digit < more.size() || !hn::AllTrue(d, hn::Eq(carry, hn::Zero(d))); ++digit) {
            PartBits bits = hn::Load(d, &count[digit].words[word]);
            carry =
                add_two(bits, carry,
                        digit < more.size() ? hn::Load(d, &more[digit].words[word]) : hn::Zero(d));
            hn::Store(bits, d, &count[digit].words[word]);
        }
    }
}

/// Eight digits or fewer, as a byte for each lane. The plane after them may be read.
HWY_INLINE void digits_to_bytes(const Plane* digits, std::size_t width, std::size_t lanes,
                                std::uint8_t* HWY_RESTRICT bytes) {
#if HWY_TARGET == HWY_SCALAR
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        bytes[lane] = 0;
        for (std::size_t digit = 0; digit < width; ++digit) {
            bytes[lane] |= static_cast<std::uint8_t>((digits[digit].has(lane) ? 1 : 0) << digit);
        }
    }
#else
    const hn::CappedTag<std::uint8_t, 64> d;
    for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(d)) {
        auto sum = hn::Zero(d);
        for (std::size_t digit = width; digit-- > 0;) {
            const auto* const bits =
                reinterpret_cast<const std::uint8_t*>(&digits[digit]) + lane / 8;
            sum = hn::Sub(hn::Add(sum, sum), hn::VecFromMask(d, hn::LoadMaskBits(d, bits)));
        }
        hn::Store(sum, d, bytes + lane);
    }
#endif
}

HWY_INLINE void digits_to_counts(const Plane* digits, std::size_t width, std::size_t lanes,
                                 Count* HWY_RESTRICT counts) {
    alignas(64) std::array<std::uint8_t, circuit_lanes> bytes;
    digits_to_bytes(digits, std::min<std::size_t>(8, width), lanes, bytes.data());
    std::copy_n(bytes.begin(), lanes, counts);
    for (std::size_t first = 8; first < width; first += 8) {
        digits_to_bytes(digits + first, std::min<std::size_t>(8, width - first), lanes,
                        bytes.data());
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            counts[lane] |= bytes[lane] << first;
        }
    }
}

template <unsigned Code, std::size_t Planes>
void count_code(const Plane* slots, std::size_t group, Plane* digits) {
    const PlanePart d;
    const auto holds_it = [&](std::size_t slot, std::size_t word) HWY_ATTR {
        const auto bits_of = [&](std::size_t plane) HWY_ATTR {
            return hn::Load(d, &slots[slot * Planes + plane].words[word]);
        };
        constexpr auto one_set = static_cast<std::size_t>(std::countr_zero(Code));
        PartBits holds = bits_of(one_set);
        for (std::size_t plane = 0; plane < Planes; ++plane) {
            if (plane != one_set) {
                holds = (Code >> plane & 1) != 0 ? hn::And(bits_of(plane), holds)
                                                 : hn::AndNot(bits_of(plane), holds);
            }
        }
        return holds;
    };
    count_terms(group, holds_it, digits);
}

void count_slot_groups(const SlotCounting& counting, Count* counts) {
    using Counter = void (*)(const Plane*, std::size_t, Plane*);
    // By the planes of a slot, and then by species.
    constexpr std::array<std::array<Counter, most_species>, 3> counters{
        {{count_code<1, 1>},
         {count_code<1, 2>, count_code<2, 2>, count_code<3, 2>},
         {count_code<1, 3>, count_code<2, 3>, count_code<3, 3>, count_code<4, 3>, count_code<5, 3>,
          count_code<6, 3>, count_code<7, 3>}}};
    const auto& [slots, species, group, lanes] = counting;
    const std::size_t planes = planes_for(species);
    std::array<Plane, 32> digits;
    for (std::size_t first = 0; first < slots.size(); first += group * planes) {
        for (std::size_t at = 0; at < species; ++at, counts += lanes) {
            counters[planes - 1][at](&slots[first], group, digits.data());
            digits_to_counts(digits.data(), static_cast<std::size_t>(std::bit_width(group)), lanes,
                             counts);
        }
    }
}

void swap_slot_pairs(const SlotSwaps& swaps, Plane* slots) {
    const PlanePart d;
    const auto [rows, words, fair, steps, stride, planes] = swaps;
    for (std::size_t step = 0; step < steps; step += stride) {
        Plane* const first = slots + rows[first_slot].at[step] / plane_words;
        Plane* const second = slots + rows[second_slot].at[step] / plane_words;
        // Its high bits, since the low ones chose the step's own coins.
        const std::uint8_t* const half = fair + (words[step] >> (32 - rank_bits));
        for (std::size_t word = 0; word < plane_words; word += hn::Lanes(d)) {
#if HWY_TARGET == HWY_SCALAR
            std::uint64_t bits = 0;
            std::memcpy(&bits, half + 8 * word, sizeof(bits));
            const PartBits swapping = hn::Set(d, bits);
#else
            const PartBits swapping = hn::BitCast(
                d, hn::LoadU(hn::Repartition<std::uint8_t, PlanePart>(), half + 8 * word));
#endif
            for (std::size_t plane = 0; plane < planes; ++plane) {
                const PartBits x = hn::Load(d, &first[plane].words[word]);
                const PartBits y = hn::Load(d, &second[plane].words[word]);
                const PartBits change = hn::And(hn::Xor(x, y), swapping);
                hn::Store(hn::Xor(x, change), d, &first[plane].words[word]);
                hn::Store(hn::Xor(y, change), d, &second[plane].words[word]);
            }
        }
    }
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(add_to_plane_count);
HWY_EXPORT(count_slot_groups);
HWY_EXPORT(swap_slot_pairs);

void add_planes(std::span<const Plane> terms, PlaneCount& count) {
    HWY_DYNAMIC_DISPATCH(add_to_plane_count)(terms, count);
}

void count_slots(const SlotCounting& counting, Count* counts) {
    HWY_DYNAMIC_DISPATCH(count_slot_groups)(counting, counts);
}

void swap_slots(const SlotSwaps& swaps, Plane* slots) {
    HWY_DYNAMIC_DISPATCH(swap_slot_pairs)(swaps, slots);
}

}  // namespace rpswave
#endif
