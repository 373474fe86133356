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
template <std::uint32_t Rounds>
void fill_positions(const StreamKey& key, std::uint64_t start, std::size_t count,
                    std::uint8_t* out) {
    const hn::ScalableTag<std::uint64_t> wide;
    const hn::Repartition<std::uint32_t, decltype(wide)> d;
    using Vector = hn::Vec<decltype(d)>;
    constexpr std::size_t width = hn::MaxLanes(wide);
    constexpr std::size_t chains = width == 8 ? 4 : 2;
    const auto counter = pack_counter(key, PackStream::blocks, start);
    Vector keys[Rounds][2];
#pragma GCC unroll 8
    for (std::uint32_t round = 0; round < Rounds; ++round) {
        const std::array<std::uint64_t, 2> words{key.digest[0] + round * PHILOX_W32_0,
                                                 key.digest[1] + round * PHILOX_W32_1};
        for (std::size_t i = 0; i < 2; ++i) {
            keys[round][i] =
                hn::BitCast(d, hn::Set(wide, words[i] << (round + 1 == Rounds ? 32 : 0)));
        }
    }
    const Vector fixed[3] = {hn::Set(d, counter[1]), hn::Set(d, counter[2]),
                             hn::Set(d, counter[3])};
    Vector position = hn::BitCast(d, hn::Add(hn::Iota(wide, 0), hn::Set(wide, counter[0])));
    for (std::size_t first = 0; first < count; first += chains * width) {
        Vector words[chains][4];
#pragma GCC unroll 4
        for (auto& c : words) {
            c[0] = position;
            c[1] = fixed[0];
            c[2] = fixed[1];
            c[3] = fixed[2];
            position = hn::Add(position, hn::Set(d, width));
        }
#pragma GCC unroll 8
        for (std::uint32_t round = 0; round < Rounds; ++round) {
#pragma GCC unroll 4
            for (auto& c : words) {
                const auto p0 = hn::BitCast(d, hn::MulEven(c[0], hn::Set(d, PHILOX_M4x32_0)));
                const auto p1 = hn::BitCast(d, hn::MulEven(c[2], hn::Set(d, PHILOX_M4x32_1)));
                if (round + 1 < Rounds) {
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
        const hn::Repartition<std::uint8_t, decltype(wide)> bytes;
#pragma GCC unroll 4
        for (std::size_t chain = 0; chain < chains; ++chain) {
            const std::size_t at = first + chain * width;
            std::uint8_t* to = out + at / 8 * 128 + at % 8 * 8;
            hn::Store(hn::BitCast(bytes, words[chain][0]), bytes, to);
            hn::Store(hn::BitCast(bytes, words[chain][2]), bytes, to + 64);
        }
    }
}
#else
template <std::uint32_t Rounds>
void fill_positions(const StreamKey& key, std::uint64_t start, std::size_t count,
                    std::uint8_t* out) {
    for (std::size_t at = 0; at < count; ++at) {
        const auto bits = pack_bits<Rounds>(key, PackStream::blocks, start + at);
        for (std::size_t half = 0; half < 2; ++half) {
            std::memcpy(out + at / 8 * 128 + half * 64 + at % 8 * 8, &bits[half],
                        sizeof(bits[half]));
        }
    }
}
#endif

void fill_row_positions(const StreamKey& key, std::uint64_t start, std::size_t count,
                        std::uint8_t* out) {
    fill_positions<pack_philox_rounds>(key, start, count, out);
}

void fill_word_positions(const StreamKey& key, std::uint64_t start, std::size_t count,
                         std::uint8_t* out) {
    fill_positions<philox_rounds>(key, start, count, out);
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(fill_row_positions);
HWY_EXPORT(fill_word_positions);

void fill_rows(const StreamKey& key, std::uint64_t block, std::size_t count, LaneRow* rows) {
    HWY_DYNAMIC_DISPATCH(fill_row_positions)
    (key, block * positions_per_block, (count + 1) / 2 * 8, reinterpret_cast<std::uint8_t*>(rows));
}

void fill_words(const StreamKey& key, std::uint64_t position, std::size_t count,
                std::uint64_t* words) {
    const StreamKey apart{key.digest, key.realisation | 1U << 30};
    HWY_DYNAMIC_DISPATCH(fill_word_positions)
    (apart, position, (count + 15) / 16 * 8, reinterpret_cast<std::uint8_t*>(words));
}

}  // namespace rpswave
#endif
