// The random choices that all the lanes of a step share.
#pragma once

#include <vector>

#include "rpswave/engine/circuit/coins.hpp"
#include "rpswave/engine/circuit/step_loop.hpp"
#include "rpswave/random/pack_words.hpp"

namespace rpswave {

/// How far a pack has read its two streams.
struct PackRandomness {
    /// The next block of words. `words` has room for `spare_words` more, and starts a cache line.
    void fill(std::size_t count, std::uint64_t* words) {
        fill_words(key, blocks++ * positions_per_block, count, words);
    }
    /// For the rare draw that a block's words leave open.
    std::uint64_t extra() { return key.bits(StreamId::attempt_remainders, extras++)[0]; }

    StreamKey key;
    std::uint64_t blocks = 0, extras = 0;
};

/// A step's place is a number with several digits, each of its own base. Several digits come from
/// one random word, and a word that would favour some values is drawn again (Lemire 2019).
struct StepDraws {
    enum Digit : std::size_t { row, column, axis, first, second, third, neighbour, digit_count };
    /// The first word of a step is for its coins.
    static constexpr std::size_t most_words = 1 + digit_count;
    /// The most values that several digits take from a word. It is then drawn again once in 64
    /// times at worst.
    static constexpr std::uint64_t most_range = 1 << 26;

    StepDraws(const System& system, const IntervalTable& table);

    /// Fills the first steps of the rows that `StepArguments` describes.
    void draw(PackRandomness& randomness, std::size_t steps, StepRow* rows);
    /// The word of each of those steps' coins.
    const std::uint32_t* coin_words() const { return words.data(); }

    std::uint32_t side, cells, capacity, slot_words;
    std::array<std::uint32_t, digit_count> bases;  ///< 1 for a digit that is not needed
    std::array<std::size_t, digit_count> word_of{};
    std::vector<std::uint32_t> ranges;     ///< the product of each word's bases
    std::vector<std::uint64_t> fractions;  ///< of the thresholds

    alignas(64) std::array<std::uint32_t, most_words * block_steps + 2 * spare_words> words{};
    std::array<StepRow, digit_count> digits{};
};

}  // namespace rpswave
