#include "rpswave/random/pack_words.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/pack_words.cpp"
#include <hwy/foreach_target.h>

#include "rpswave/random/philox_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

#if RPSWAVE_HAS_LANES
// One position to a 64-bit lane, whose low half carries the word. Most of the first two rounds is
// the same at every position, and the compiler takes that out of the loop.
void fill_block_rows(const StreamKey& key, std::uint64_t block, std::size_t count, LaneRow* rows) {
    const hn::ScalableTag<std::uint64_t> wide;
    const hn::Repartition<std::uint32_t, decltype(wide)> d;
    using Vector = hn::Vec<decltype(d)>;
    constexpr std::size_t width = hn::MaxLanes(wide);
    constexpr std::size_t chains = width == 8 ? 4 : 2;
    const auto counter = pack_counter(key, PackStream::blocks, block * positions_per_block);
    Vector keys[pack_philox_rounds][2];
    for (std::uint32_t round = 0; round < pack_philox_rounds; ++round) {
        const std::array<std::uint64_t, 2> words{key.digest[0] + round * PHILOX_W32_0,
                                                 key.digest[1] + round * PHILOX_W32_1};
        for (std::size_t i = 0; i < 2; ++i) {
            keys[round][i] = hn::BitCast(
                d, hn::Set(wide, words[i] << (round + 1 == pack_philox_rounds ? 32 : 0)));
        }
    }
    const Vector fixed[3] = {hn::Set(d, counter[1]), hn::Set(d, counter[2]),
                             hn::Set(d, counter[3])};
    Vector position = hn::BitCast(d, hn::Add(hn::Iota(wide, 0), hn::Set(wide, counter[0])));
    for (std::size_t first = 0; first < 4 * count; first += chains * width) {
        Vector words[chains][4];
#pragma GCC unroll 4
        for (auto& c : words) {
            c[0] = position;
            c[1] = fixed[0];
            c[2] = fixed[1];
            c[3] = fixed[2];
            position = hn::Add(position, hn::Set(d, width));
        }
#pragma GCC unroll 7
        for (int round = 0; round < pack_philox_rounds; ++round) {
#pragma GCC unroll 4
            for (auto& c : words) {
                const auto p0 = hn::BitCast(d, hn::MulEven(c[0], hn::Set(d, PHILOX_M4x32_0)));
                const auto p1 = hn::BitCast(d, hn::MulEven(c[2], hn::Set(d, PHILOX_M4x32_1)));
                if (round + 1 < pack_philox_rounds) {
                    c[0] = hn::Xor3(hn::Shuffle2301(p1), c[1], keys[round][0]);
                    c[2] = hn::Xor3(hn::Shuffle2301(p0), c[3], keys[round][1]);
                    c[1] = p1;
                    c[3] = p0;
                } else {  // a product's two halves are two words of the result, already packed
                    c[0] = hn::Xor3(p1, hn::BitCast(d, hn::ShiftLeft<32>(hn::BitCast(wide, c[1]))),
                                    keys[round][0]);
                    c[2] = hn::Xor3(p0, hn::BitCast(d, hn::ShiftLeft<32>(hn::BitCast(wide, c[3]))),
                                    keys[round][1]);
                }
            }
        }
        const hn::Repartition<std::uint16_t, decltype(wide)> narrow;
#pragma GCC unroll 4
        for (std::size_t chain = 0; chain < chains; ++chain) {
            const std::size_t at = first + chain * width;
            hn::Store(hn::BitCast(narrow, words[chain][0]), narrow,
                      &rows[at / 8 * 2].lanes[at % 8 * 4]);
            hn::Store(hn::BitCast(narrow, words[chain][2]), narrow,
                      &rows[at / 8 * 2 + 1].lanes[at % 8 * 4]);
        }
    }
}
#else
void fill_block_rows(const StreamKey& key, std::uint64_t block, std::size_t count, LaneRow* rows) {
    for (std::size_t at = 0; at < (count + 1) / 2 * 8; ++at) {
        const auto bits = pack_bits(key, PackStream::blocks, block * positions_per_block + at);
        for (std::size_t half = 0; half < 2; ++half) {
            std::memcpy(&rows[at / 8 * 2 + half].lanes[at % 8 * 4], &bits[half],
                        sizeof(bits[half]));
        }
    }
}
#endif

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(fill_block_rows);

std::array<std::uint64_t, 2> pack_bits(const StreamKey& key, PackStream stream,
                                       std::uint64_t position) {
    const auto at = pack_counter(key, stream, position);
    const auto words = r123::Philox4x32_R<pack_philox_rounds>()({{at[0], at[1], at[2], at[3]}},
                                                                {{key.digest[0], key.digest[1]}});
    return {words[1] | std::uint64_t{words[0]} << 32, words[3] | std::uint64_t{words[2]} << 32};
}

void fill_rows(const StreamKey& key, std::uint64_t block, std::size_t count, LaneRow* rows) {
    HWY_DYNAMIC_DISPATCH(fill_block_rows)(key, block, (count + 1) / 2 * 2, rows);
}

}  // namespace rpswave
#endif
