#include "random/fill.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/fill.cpp"
#include <hwy/foreach_target.h>

#include "rpswave/random/philox_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

void fill_halves(const StreamKey& key, StreamId stream, std::uint64_t position,
                 std::span<std::uint64_t> first, std::span<std::uint64_t> second) {
#if RPSWAVE_HAS_LANES
    const hn::Repartition<std::uint64_t, WordTag> d;
    const PhiloxLanes::Schedule schedule(key);
    PhiloxLanes::Counter counter(key, stream, position);
    for (std::size_t i = 0; i < first.size(); i += PhiloxLanes::positions) {
        PhiloxLanes lanes(counter);
#pragma GCC unroll 8
        for (const auto& keys : schedule.keys) {
            lanes.round(keys);
        }
        hn::StoreU(hn::BitCast(d, lanes.first_half()), d, &first[i]);
        hn::StoreU(hn::BitCast(d, lanes.second_half()), d, &second[i]);
        counter.step();
    }
#else
    for (std::size_t i = 0; i < first.size(); ++i) {
        const auto bits = key.bits(stream, position + i);
        first[i] = bits[0];
        second[i] = bits[1];
    }
#endif
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(fill_halves);

void fill_random(const StreamKey& key, StreamId stream, std::uint64_t position,
                 std::span<std::uint64_t> first_halves, std::span<std::uint64_t> second_halves) {
    HWY_DYNAMIC_DISPATCH(fill_halves)(key, stream, position, first_halves, second_halves);
}

}  // namespace rpswave
#endif
