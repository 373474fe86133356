// Highway includes this once for each instruction set, hence the toggling guard.
#if defined(RPSWAVE_ATTEMPT_APPLY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RPSWAVE_ATTEMPT_APPLY_INL
#undef RPSWAVE_ATTEMPT_APPLY_INL
#else
#define RPSWAVE_ATTEMPT_APPLY_INL
#endif

#include "rpswave/engine/pairs/attempt_block.hpp"
#include "rpswave/random/philox_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

#if RPSWAVE_HAS_LANES

/// An attempt's first slot_index in four lanes, then its second in four.
template <class Tag>
HWY_INLINE hn::Vec<Tag> spread_ranks(Tag d, const AttemptBlock& block, std::size_t i) {
    if constexpr (sizeof(hn::TFromD<Tag>) == 2) {
        alignas(16) static constexpr std::uint8_t order[]{0, 1, 0, 1, 0, 1, 0, 1,
                                                          2, 3, 2, 3, 2, 3, 2, 3};
        const hn::Repartition<std::uint8_t, Tag> bytes;
        const auto both = hn::Set(hn::Repartition<std::uint32_t, Tag>(), block.first_slot[i]);
        return hn::BitCast(d,
                           hn::TableLookupBytes(hn::BitCast(bytes, both), hn::Load(bytes, order)));
    } else {
        return hn::ConcatUpperLower(d, hn::Set(d, static_cast<std::int32_t>(block.second_slot[i])),
                                    hn::Set(d, static_cast<std::int32_t>(block.first_slot[i])));
    }
}

/// `CountLayout::View::apply` with both cells in one vector.
template <class Layout>
HWY_INLINE std::uint32_t apply_to_counts(const typename Layout::View& view,
                                         const AttemptBlock& block, std::size_t i) {
    const hn::FixedTag<typename Layout::Lane, 2 * Layout::cell_lanes> d;
    // Seen as doubles, the halves move to and from memory in one instruction each.
    const hn::Repartition<double, decltype(d)> moved;
    const hn::Half<decltype(moved)> half;
    auto* first = reinterpret_cast<double*>(view.cells + Layout::cell_lanes * block.first[i]);
    auto* second = reinterpret_cast<double*>(view.cells + Layout::cell_lanes * block.second[i]);
    const auto cells =
        hn::BitCast(d, hn::Combine(moved, hn::LoadU(half, second), hn::LoadU(half, first)));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, hn::Gt(cells, spread_ranks(d, block, i)), bits.data());
    const std::uint32_t rule = block.rule[i] + bits[0];
    const auto changed =
        hn::BitCast(moved, hn::Add(cells, hn::Load(d, view.changes[rule].first.data())));
    hn::StoreU(hn::UpperHalf(half, changed), half, second);
    hn::StoreU(hn::LowerHalf(half, changed), half, first);
    return view.events[rule];
}

#endif

/// Carries out one attempt and returns its score.
template <class Layout>
HWY_INLINE std::uint32_t apply(const typename Layout::View& view, const AttemptBlock& block,
                               std::size_t i) {
#if RPSWAVE_HAS_LANES
    if constexpr (!Layout::by_slot && 8 * sizeof(typename Layout::Field) <= HWY_MAX_BYTES) {
        return apply_to_counts<Layout>(view, block, i);
    }
#endif
    return view.apply(block, i);
}

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
