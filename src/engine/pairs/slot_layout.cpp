#include "rpswave/engine/pairs/slot_layout.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/pairs/slot_layout.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void count_slots(const std::uint8_t* slots, std::size_t capacity, std::size_t species_count,
                 std::span<Count> state) {
    const hn::ScalableTag<std::uint8_t> d;
    const std::size_t lanes = hn::Lanes(d);
    const std::size_t whole = (capacity - 1) / lanes * lanes;
    const auto in_cell = hn::FirstN(d, capacity - whole);
    for (std::size_t cell = 0; cell < state.size(); cell += species_count, slots += capacity) {
        const auto tail = hn::IfThenElse(in_cell, hn::LoadU(d, slots + whole), hn::Set(d, vacancy));

        for (Content species = 0; species < static_cast<Content>(species_count); ++species) {
            const auto wanted = hn::Set(d, species);
            std::size_t found = hn::CountTrue(d, hn::Eq(tail, wanted));
            for (std::size_t i = 0; i < whole; i += lanes) {
                found += hn::CountTrue(d, hn::Eq(hn::LoadU(d, slots + i), wanted));
            }
            state[cell + species] = static_cast<Count>(found);
        }
    }
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(count_slots);

void SlotLayout::snapshot(std::span<Count> state) const {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(slots_.data());
    HWY_DYNAMIC_DISPATCH(count_slots)(bytes, capacity_, species_, state);
}

}  // namespace rpswave
#endif
