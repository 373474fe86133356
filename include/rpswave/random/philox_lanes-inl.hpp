// Highway includes this once for each instruction set, hence the toggling guard.
#if defined(RPSWAVE_PHILOX_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RPSWAVE_PHILOX_LANES_INL
#undef RPSWAVE_PHILOX_LANES_INL
#else
#define RPSWAVE_PHILOX_LANES_INL
#endif

#include <Random123/philox.h>
#include <hwy/highway.h>

#include "rpswave/random/stream.hpp"

// Targets whose vectors cannot be members or array elements use Random123's own function. That
// includes the two kinds of SVE that have a fixed size.
#undef RPSWAVE_HAS_LANES
#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE || \
    (HWY_TARGET & (HWY_SVE_256 | HWY_SVE2_128)) != 0
#define RPSWAVE_HAS_LANES 0
#else
#define RPSWAVE_HAS_LANES 1
#endif

#if RPSWAVE_HAS_LANES
HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The first AVX-512 processors lower their clock so far for 512-bit multiplications that half
// the width is faster. Highway counts the later ones as other targets.
using WordTag = hn::CappedTag<std::uint32_t, HWY_TARGET == HWY_AVX3 ? 8 : 16>;
using Words = hn::Vec<WordTag>;

/// Philox4x32 (Salmon et al. 2011) at consecutive positions of a stream, one to a 64-bit lane.
/// Only the low half of a lane carries a word, which saves repacking after each multiplication.
/// The caller runs the rounds, so that it can put scalar work between them.
class PhiloxLanes {
public:
    static constexpr std::size_t positions = hn::MaxLanes(WordTag()) / 2;

    /// The key of each round.
    struct Schedule {
        Words keys[philox_rounds][2];

        HWY_INLINE explicit Schedule(const StreamKey& key) {
            auto [first, second] = key.philox_key();
            for (auto& round : keys) {
                round[0] = hn::Set(WordTag(), first);
                round[1] = hn::Set(WordTag(), second);
                first += PHILOX_W32_0;
                second += PHILOX_W32_1;
            }
        }
    };

    /// Steps through positions that share their upper 32 bits.
    struct Counter {
        Words words[4];

        HWY_INLINE Counter(const StreamKey& key, StreamId stream, std::uint64_t position) {
            const WordTag d;
            const auto first = key.counter(stream, position);
            words[0] = hn::Add(hn::Set(d, first[0]), hn::ShiftRight<1>(hn::Iota(d, 0)));
            words[1] = hn::Set(d, first[1]);
            words[2] = hn::Set(d, first[2]);
            words[3] = hn::Set(d, first[3]);
        }

        HWY_INLINE void step() { words[0] = hn::Add(words[0], hn::Set(WordTag(), positions)); }
    };

    HWY_INLINE explicit PhiloxLanes(const Counter& counter)
        : c0_(counter.words[0]),
          c1_(counter.words[1]),
          c2_(counter.words[2]),
          c3_(counter.words[3]) {}

    HWY_INLINE void round(const Words (&keys)[2]) {
        const WordTag d;
        const auto product0 = hn::BitCast(d, hn::MulEven(c0_, hn::Set(d, PHILOX_M4x32_0)));
        const auto product1 = hn::BitCast(d, hn::MulEven(c2_, hn::Set(d, PHILOX_M4x32_1)));
        c0_ = hn::Xor3(hn::Shuffle2301(product1), c1_, keys[0]);
        c2_ = hn::Xor3(hn::Shuffle2301(product0), c3_, keys[1]);
        c1_ = product1;
        c3_ = product0;
    }

    /// After the last round, the two halves that `StreamKey::bits` gives at each position.
    HWY_INLINE Words first_half() const { return hn::OddEven(hn::Shuffle2301(c1_), c0_); }
    HWY_INLINE Words second_half() const { return hn::OddEven(hn::Shuffle2301(c3_), c2_); }

private:
    Words c0_, c1_, c2_, c3_;
};

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
