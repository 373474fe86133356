#pragma once

#include <Random123/philox.h>

#include "rpswave/random/stream.hpp"

namespace rpswave {

// The randomness of a pack of realisations that are simulated side by side.

inline constexpr std::size_t pack_lanes = 32;

/// The fewest with which Philox4x32 passes BigCrush (Salmon et al. 2011).
inline constexpr int pack_philox_rounds = 7;

/// A 16-bit word for each lane.
struct alignas(64) LaneRow {
    std::array<std::uint16_t, pack_lanes> lanes;
};

enum class PackStream : std::uint32_t { blocks = 0, remainders = 1 };

/// A block's rows come in twos, each two from eight consecutive positions.
inline constexpr std::uint64_t positions_per_block = 1024;

/// A stream has 2⁶³ positions. The top bit of the third word keeps them apart from `StreamKey`'s.
inline PhiloxWords pack_counter(const StreamKey& key, PackStream stream, std::uint64_t position) {
    return {static_cast<std::uint32_t>(position),
            static_cast<std::uint32_t>(position >> 32) | static_cast<std::uint32_t>(stream) << 31,
            key.realisation | 1U << 31, key.digest[2]};
}

/// The 128 bits at a position, as two halves, by Random123's own function.
template <unsigned Rounds = pack_philox_rounds>
std::array<std::uint64_t, 2> pack_bits(const StreamKey& key, PackStream stream,
                                       std::uint64_t position) {
    const auto at = pack_counter(key, stream, position);
    const auto words = r123::Philox4x32_R<Rounds>()({{at[0], at[1], at[2], at[3]}},
                                                    {{key.digest[0], key.digest[1]}});
    return {words[1] | std::uint64_t{words[0]} << 32, words[3] | std::uint64_t{words[2]} << 32};
}

/// Makes the first rows of a block. They are made in eights, so `rows` must have room to spare.
void fill_rows(const StreamKey& key, std::uint64_t block, std::size_t count, LaneRow* rows);

/// Room that `fill_words` may write beyond the words that were asked for.
inline constexpr std::size_t spare_words = 64;

/// Makes `count` words, two to a position, of a stream that has all `philox_rounds` and is apart
/// from that of the rows. `words` is aligned to 64 bytes, and the positions share their high half.
void fill_words(const StreamKey& key, std::uint64_t position, std::size_t count,
                std::uint64_t* words);

}  // namespace rpswave
