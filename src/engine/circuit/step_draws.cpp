#include "rpswave/engine/circuit/step_draws.hpp"

#include <algorithm>
#include <optional>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/circuit/step_draws.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

// Plain loops, which the compiler turns into the vectors of each instruction set.

void redraw_unfair(std::uint32_t* HWY_RESTRICT words, std::size_t count, std::uint32_t range,
                   PackRandomness& randomness) {
    const auto surplus = static_cast<std::uint32_t>((std::uint64_t{1} << 32) % range);
    std::uint32_t least = ~0U;
    for (std::size_t step = 0; step < count; ++step) {
        least = std::min(least, words[step] * range);
    }
    for (std::size_t step = 0; least < surplus && step < count; ++step) {
        while (words[step] * range < surplus) {
            words[step] = static_cast<std::uint32_t>(randomness.extra());
        }
    }
}

void take_digits(std::uint32_t* HWY_RESTRICT words, std::size_t count, std::uint32_t base,
                 std::uint32_t* HWY_RESTRICT digits) {
#if HWY_TARGET == HWY_SCALAR
    for (std::size_t step = 0; step < count; ++step) {
        digits[step] = static_cast<std::uint32_t>(std::uint64_t{words[step]} * base >> 32);
        words[step] *= base;
    }
#else
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::CappedTag<std::uint32_t, 16> d;
    const auto bases = hn::Set(d, base);
    for (std::size_t step = 0; step < count; step += hn::Lanes(d)) {
        const auto given = hn::Load(d, words + step);
        const auto even = hn::BitCast(d, hn::MulEven(given, bases));
        const auto odd = hn::BitCast(d, hn::MulEven(hn::Shuffle2301(given), bases));
        hn::Store(hn::OddEven(odd, hn::Shuffle2301(even)), d, digits + step);
        hn::Store(hn::OddEven(hn::Shuffle2301(odd), even), d, words + step);
    }
#endif
}

void place_slots(const StepDraws& draws, std::size_t count, StepRow* HWY_RESTRICT rows) {
    const auto& digits = draws.digits;
    const std::uint32_t side = draws.side;
    const std::uint32_t cells = draws.cells;
    const std::uint32_t slot_words = draws.slot_words;
    const std::uint32_t cell_words = draws.capacity * slot_words;
    for (std::size_t step = 0; step < count; ++step) {
        const std::uint32_t column = digits[StepDraws::column].at[step];
        const std::uint32_t cell = digits[StepDraws::row].at[step] * side + column;
        const std::uint32_t right = cell + 1 - (column + 1 == side ? side : 0);
        const std::uint32_t above = cell + side - (cell + side >= cells ? cells : 0);
        const std::uint32_t next = digits[StepDraws::axis].at[step] != 0 ? above : right;
        // The later slots of a cell step over the earlier ones.
        const std::uint32_t first = digits[StepDraws::first].at[step];
        std::uint32_t second = digits[StepDraws::second].at[step];
        second += second >= first ? 1 : 0;
        std::uint32_t third = digits[StepDraws::third].at[step];
        third += third >= std::min(first, second) ? 1 : 0;
        third += third >= std::max(first, second) ? 1 : 0;
        const std::uint32_t here = cell * cell_words;
        rows[first_slot].at[step] = here + first * slot_words;
        rows[second_slot].at[step] = here + second * slot_words;
        rows[third_slot].at[step] = here + third * slot_words;
        rows[neighbour_slot].at[step] =
            next * cell_words + digits[StepDraws::neighbour].at[step] * slot_words;
    }
}

/// Returns false if a word's bits are too few to tell whether its fraction is below this one.
bool place_coins(const std::uint32_t* HWY_RESTRICT words, std::size_t count, std::uint64_t fraction,
                 std::uint32_t strip, std::uint32_t* HWY_RESTRICT offsets) {
    const auto begun = static_cast<std::uint32_t>(fraction >> 32) & ~(coin_rows - 1);
    std::uint32_t nearest = ~0U;
    for (std::size_t step = 0; step < count; ++step) {
        offsets[step] =
            strip + words[step] % coin_rows + (words[step] < begun ? Coins::strip_bytes : 0);
        nearest = std::min(nearest, words[step] ^ begun);
    }
    return nearest >= coin_rows;
}

/// Gives such a word the rest of its fraction.
void settle_coins(const StepDraws& draws, std::size_t count, PackRandomness& randomness,
                  StepRow* coins) {
    constexpr int known_bits = 32 - rank_bits;
    for (std::size_t step = 0; step < count; ++step) {
        const std::uint64_t known = draws.words[step] >> rank_bits;
        std::optional<std::uint64_t> whole;
        for (std::size_t threshold = 0; threshold < draws.fractions.size(); ++threshold) {
            if (known == draws.fractions[threshold] >> (64 - known_bits)) {
                if (!whole) {
                    whole = known << (64 - known_bits) | randomness.extra() >> known_bits;
                }
                coins[threshold].at[step] +=
                    *whole < draws.fractions[threshold] ? Coins::strip_bytes : 0;
            }
        }
    }
}

void draw_steps(StepDraws& draws, PackRandomness& randomness, std::size_t steps, StepRow* rows) {
    const std::size_t count = (steps + 15) / 16 * 16;
    std::uint32_t* const words = draws.words.data();
    randomness.fill(draws.ranges.size() * count / 2, reinterpret_cast<std::uint64_t*>(words));
    for (std::size_t word = 1; word < draws.ranges.size(); ++word) {
        redraw_unfair(words + word * count, count, draws.ranges[word], randomness);
    }
    for (std::size_t digit = 0; digit < StepDraws::digit_count; ++digit) {
        if (draws.bases[digit] > 1) {
            take_digits(words + draws.word_of[digit] * count, count, draws.bases[digit],
                        draws.digits[digit].at.data());
        }
    }
    place_slots(draws, count, rows);
    bool is_settled = true;
    for (std::uint32_t threshold = 0; threshold < draws.fractions.size(); ++threshold) {
        is_settled &=
            place_coins(words, count, draws.fractions[threshold],
                        2 * threshold * Coins::strip_bytes, rows[step_slots + threshold].at.data());
    }
    if (!is_settled) {
        settle_coins(draws, count, randomness, rows + step_slots);
    }
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(draw_steps);

StepDraws::StepDraws(const System& system, const IntervalTable& table)
    : side(static_cast<std::uint32_t>(system.lattice.side)),
      cells(static_cast<std::uint32_t>(system.lattice.cells())),
      capacity(static_cast<std::uint32_t>(system.capacity)),
      slot_words(static_cast<std::uint32_t>(planes_for(system.species) * plane_words)),
      // The second slot is always drawn, since lanes swap it with the first.
      bases{static_cast<std::uint32_t>(system.lattice.rows()),
            side,
            table.has(Reach::edge) ? static_cast<std::uint32_t>(system.lattice.dimensions) : 1,
            capacity,
            std::max(1U, capacity - 1),
            table.has(Reach::triple) ? capacity - 2 : 1,
            table.has(Reach::edge) ? capacity : 1},
      ranges{1} {
    for (std::size_t digit = 0; digit < digit_count; ++digit) {
        if (bases[digit] > 1 &&
            (ranges.size() == 1 || std::uint64_t{ranges.back()} * bases[digit] > most_range)) {
            ranges.push_back(1);
        }
        ranges.back() *= bases[digit];
        word_of[digit] = ranges.size() - 1;
    }
    for (const Threshold threshold : table.thresholds) {
        fractions.push_back(static_cast<std::uint64_t>(threshold));
    }
}

void StepDraws::draw(PackRandomness& randomness, std::size_t steps, StepRow* rows) {
    HWY_DYNAMIC_DISPATCH(draw_steps)(*this, randomness, steps, rows);
}

}  // namespace rpswave
#endif
