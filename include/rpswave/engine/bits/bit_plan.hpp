// How random words become the steps of `bits`. A step is one attempt in each of 64 realisations,
// its lanes. They share its kind and its two slots, and each tosses its own coins.
#pragma once

#include <array>
#include <cstring>
#include <optional>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/random/pack_words.hpp"

namespace rpswave {

inline constexpr std::size_t bit_lanes = 64;
/// Steps whose random words are made together.
inline constexpr std::size_t bit_steps = 512;
inline constexpr std::size_t most_planes = 12;
/// So many steps take their coins from one stretch of random bytes.
inline constexpr std::size_t batch_steps = 32;

/// Bit l of the two words is the content in lane l: 0 is empty, and 1, 2 and 3 are A, B and C.
struct alignas(16) BitSlot {
    std::uint64_t low = 0, high = 0;
};

/// Each lane's count of events, with one word of each binary digit for every step of a vector.
struct EventCounter {
    static constexpr std::size_t digit_count = 16;

    std::uint64_t of(std::size_t lane) const;
    /// Must precede every block, so that no digit overflows.
    void make_room();

    alignas(32) std::array<std::array<std::uint64_t, 4>, digit_count> digits{};
    std::array<std::uint64_t, bit_lanes> earlier{};
    std::size_t blocks = 0;  ///< in the digits
};

struct BitBlock {
    /// A word for each step, and then those of the planes.
    alignas(
        64) std::array<std::uint64_t, bit_steps + most_planes*(5 * bit_steps / batch_steps + 1) +
                                          spare_words> words{};
    StreamKey key;
    std::uint64_t number = 0;
    std::size_t steps = 0;

    std::size_t batches() const { return (steps + batch_steps - 1) / batch_steps; }
    std::size_t plane_at(std::size_t plane) const {
        return batches() * batch_steps + plane * (5 * batches() + 1);
    }

    /// One random bit for each lane of a step. A lane reads each bit of the plane's bytes at most
    /// once, so its bits are independent. Eight lanes do read the same bit, at different steps, and
    /// a word of the batch then makes any two of them independent as well.
    std::uint64_t plane_bits(std::size_t plane, std::size_t step) const {
        std::uint64_t word = 0;
        std::memcpy(&word, plane_bytes(plane, step), sizeof(word));
        return word ^ plane_mask(plane, step);
    }
    const std::uint8_t* plane_bytes(std::size_t plane, std::size_t step) const {
        return reinterpret_cast<const std::uint8_t*>(&words[plane_at(plane) + batches()]) +
               step / batch_steps * batch_steps + step % 4 * 8 + step % batch_steps / 4;
    }
    std::uint64_t plane_mask(std::size_t plane, std::size_t step) const {
        return words[plane_at(plane) + step / batch_steps];
    }
};

/// The low half of a step's word picks its first slot, and the high half picks the second and a bin
/// for the kind, all by Lemire's multiplication. A surplus value makes the step idle, and
/// `total_rate` makes up for it.
///
/// Kinds are told apart by a rank: a bin's rank is 16 · bin + 15, and a kind ends at 16 times its
/// last bin's successor plus its own number. So even a kind that owns no whole bin has a rank.
struct BitPlan {
    /// Heads where a uniform number is below a chance. The number's first bits, the planes, are the
    /// lane's own. The rest are shared, and are part of the choice of kind.
    struct Coin {
        std::uint32_t digits = 0;  ///< the chance's first bits
        std::int64_t carry_end =
            0;  ///< below this rank, the shared bits are below the chance's others
    };
    struct Step {
        std::uint32_t first, second;
        std::int64_t rank;
    };

    explicit BitPlan(const System& system);

    /// These two define the random stream.
    Step decode(const BitBlock& block, std::size_t step) const;
    std::uint64_t toss(const Coin& coin, const BitBlock& block, std::size_t step,
                       std::int64_t rank) const;

    /// The share of steps with no surplus value.
    double fair_share() const;

    Lattice lattice;
    std::uint32_t capacity, slots;
    int bin_bits;
    std::uint32_t first_surplus, second_surplus;
    std::size_t planes = 1;

    /// A fight comes at the larger of the rates of birth and of defeat. One coin is for the other.
    bool birth_is_certain = false;
    Coin rarer, selection;

    /// Three of fights, by the two coins' carries; mutation; and two of moves along each axis.
    std::vector<double> kind_rates;
    KindBins bins{kind_rates, 2};
    std::int64_t fight_end = 0, local_end = 0, first_axis_end = 0, end = 0;
    /// A move may both hop and swap, but between these ranks it may only do the more frequent one.
    std::int64_t lone_start = 0, lone_end = 0;
    bool swaps = false, hops_more = true;
    double total_rate = 0;  ///< steps per unit time
};

/// Makes a block's steps, with the best instruction set.
void run_bit_steps(const BitPlan& plan, const BitBlock& block, BitSlot* slots,
                   EventCounter& events);

/// Writes counts as [cell][species][lane].
void count_bit_slots(const BitSlot* slots, std::size_t capacity, std::span<Count> counts);

}  // namespace rpswave
