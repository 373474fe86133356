// Counts each lane's individuals with carry-save adders (Harley and Seal), several cells at a time.
#include <algorithm>
#include <bit>

#include "rpswave/engine/bits/bit_plan.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/bits/bit_counts.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "rpswave/engine/bits/circuit-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

#if RPSWAVE_HAS_LANES

/// The counts of A, B and C in some cells, as one word for each binary digit.
class SlicedCounts {
public:
    explicit SlicedCounts(std::size_t capacity)
        : capacity_(capacity), width_(std::max<std::size_t>(3, std::bit_width(capacity))) {}

    /// Each word of a vector has the cell that starts so many slots after `slots`.
    HWY_NOINLINE void count(const BitSlot* slots,
                            const std::array<std::size_t, quad_words>& starts) {
        for (std::size_t at = 0; at < 3 * width_; ++at) {
            hn::Store(hn::Zero(QuadTag()), QuadTag(), digits_[at / 3][at % 3]);
        }
        // In stretches that stay in the nearest cache for all three species.
        constexpr std::size_t stretch = 64;
        for (std::size_t first = 0; first < capacity_; first += stretch) {
            const std::size_t size = std::min(stretch, capacity_ - first);
            Quad species[3][stretch];
            for (std::size_t i = 0; i < size; ++i) {
                Quad low, high;
                gather([&](std::size_t cell) { return slots + starts[cell] + first + i; }, low,
                       high);
                species[0][i] = unless(high, low);
                species[1][i] = unless(low, high);
                species[2][i] = low & high;
            }
            for (std::size_t i = 0; i < 3; ++i) {
                add(species[i], size, i);
            }
        }
    }

    /// Writes one of the cells as [species][lane].
    HWY_NOINLINE void unpack(std::size_t cell, Count* counts) const {
        const hn::CappedTag<std::uint8_t, 32> d;
        const hn::CappedTag<Count, 8> wide;
        const hn::Rebind<std::uint8_t, decltype(wide)> narrow;
        for (std::size_t first = 0; first < width_; first += 8) {
            alignas(32) std::uint8_t bytes[3 * bit_lanes];
            for (std::size_t lane = 0; lane < bit_lanes; lane += hn::Lanes(d)) {
                auto a = hn::Zero(d), b = a, c = a;
                for (std::size_t digit = std::min(width_, first + 8); digit-- > first;) {
                    const auto shifted_in = [&](auto sum, std::size_t species) HWY_ATTR {
                        const auto* bits =
                            reinterpret_cast<const std::uint8_t*>(&digits_[digit][species][cell]) +
                            lane / 8;
                        return hn::Sub(hn::Add(sum, sum),
                                       hn::VecFromMask(d, hn::LoadMaskBits(d, bits)));
                    };
                    a = shifted_in(a, 0);
                    b = shifted_in(b, 1);
                    c = shifted_in(c, 2);
                }
                hn::Store(a, d, bytes + lane);
                hn::Store(b, d, bytes + bit_lanes + lane);
                hn::Store(c, d, bytes + 2 * bit_lanes + lane);
            }
#pragma GCC unroll 4
            for (std::size_t at = 0; at < 3 * bit_lanes; at += hn::Lanes(wide)) {
                const auto part = hn::PromoteTo(wide, hn::LoadU(narrow, bytes + at));
                hn::StoreU(first == 0 ? part
                                      : hn::Or(hn::LoadU(wide, counts + at),
                                               hn::ShiftLeftSame(part, static_cast<int>(first))),
                           wide, counts + at);
            }
        }
    }

private:
    /// Adds at most 64 words to a species.
    HWY_INLINE void add(Quad* words, std::size_t size, std::size_t species) {
        // Each pass halves the words, and leaves their carries for the next digit.
        for (std::size_t digit = 0; digit < width_; ++digit) {
            Quad ones = hn::Load(QuadTag(), digits_[digit][species]);
            std::size_t i = 0;
#pragma GCC unroll 2
            for (; i + 1 < size; i += 2) {
                words[i / 2] = carry_save(ones, words[i], words[i + 1]);
            }
            if (i < size) {
                words[i / 2] = carry_save(ones, words[i], hn::Zero(QuadTag()));
            }
            size = (size + 1) / 2;
            hn::Store(ones, QuadTag(), digits_[digit][species]);
        }
    }

    std::size_t capacity_, width_;
    alignas(32) std::uint64_t digits_[33][3][quad_words];
};

void count_cells(const BitSlot* slots, std::size_t capacity, std::span<Count> counts) {
    const std::size_t cells = counts.size() / (3 * bit_lanes);
    SlicedCounts sliced(capacity);
    for (std::size_t first = 0; first < cells; first += quad_words) {
        std::array<std::size_t, quad_words> starts{};
        for (std::size_t i = 0; i < quad_words; ++i) {
            starts[i] = std::min(first + i, cells - 1) * capacity;
        }
        sliced.count(slots, starts);
        for (std::size_t i = 0; i < std::min(quad_words, cells - first); ++i) {
            sliced.unpack(i, &counts[(first + i) * 3 * bit_lanes]);
        }
    }
}

#else

void count_cells(const BitSlot* slots, std::size_t capacity, std::span<Count> counts) {
    for (std::size_t at = 0; at < counts.size(); at += bit_lanes) {
        const std::size_t species = at / bit_lanes % 3;
        std::array<std::uint64_t, 32> digits{};
        for (const auto [low, high] :
             std::span(slots + at / (3 * bit_lanes) * capacity, capacity)) {
            std::uint64_t carry = (species == 1 ? ~low : low) & (species == 0 ? ~high : high);
            for (std::size_t digit = 0; carry != 0; ++digit) {
                carry = carry_save<std::uint64_t>(digits[digit], carry, 0);
            }
        }
        for (std::size_t lane = 0; lane < bit_lanes; ++lane) {
            counts[at + lane] = 0;
            for (std::size_t digit = 0; capacity >> digit != 0; ++digit) {
                counts[at + lane] |= static_cast<Count>((digits[digit] >> lane & 1) << digit);
            }
        }
    }
}

#endif

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(count_cells);

void count_bit_slots(const BitSlot* slots, std::size_t capacity, std::span<Count> counts) {
    HWY_DYNAMIC_DISPATCH(count_cells)(slots, capacity, counts);
}

}  // namespace rpswave
#endif
