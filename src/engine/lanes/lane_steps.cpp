#include <algorithm>

#include "rpswave/engine/lanes/lane_plan.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/lanes/lane_steps.cpp"
#include <hwy/foreach_target.h>

#include "rpswave/random/philox_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

#if RPSWAVE_HAS_LANES
using RowTag = hn::CappedTag<std::int16_t, pack_lanes>;
using Row = hn::Vec<RowTag>;
using RowMask = hn::Mask<RowTag>;

HWY_INLINE Row load_row(const LaneRow& row, std::size_t lane) {
    return hn::BitCast(RowTag(), hn::Load(hn::RebindToUnsigned<RowTag>(), &row.lanes[lane]));
}

HWY_INLINE void store_row(Row value, LaneRow& row, std::size_t lane) {
    const hn::RebindToUnsigned<RowTag> d;
    hn::Store(hn::BitCast(d, value), d, &row.lanes[lane]);
}

// On AVX-512, an operation on 16-bit lanes takes three times as long under a mask, and a step is
// one long chain. So there the comparisons are signs of differences, and stay in vectors.
#undef RPSWAVE_USE_SIGNS
#define RPSWAVE_USE_SIGNS (HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3)

#if RPSWAVE_USE_SIGNS
/// The bits of `yes` where `mask` has ones, and else those of `no`.
HWY_INLINE Row choose_bits(std::int16_t mask, Row yes, Row no) {
    return hn::IfVecThenElse(hn::Set(RowTag(), mask), yes, no);
}

/// How many rows lie above a slot, in the top two bits.
HWY_INLINE Row rows_above(Row slot, const Row (&rows)[3]) {
    const Row middle = hn::Sub(slot, rows[1]);
    const Row odd = hn::Xor3(hn::Sub(slot, rows[0]), middle, hn::Sub(slot, rows[2]));
    return choose_bits(-0x8000, middle, hn::ShiftRight<1>(odd));
}
#endif

/// A look-up with this index gives 0 where `bin` is below `end`.
HWY_INLINE Row unless_below(Row bin, Row end, Row index) {
#if RPSWAVE_USE_SIGNS
    return choose_bits(-0x8000, hn::SaturatedSub(bin, end), index);
#else
    return hn::Or(hn::VecFromMask(RowTag(), hn::Lt(bin, end)), index);
#endif
}

/// The index into `LanePlan::changes`, in each lane's high byte.
HWY_INLINE Row pair_of(Row first_slot, const Row (&first)[3], Row second_slot,
                       const Row (&second)[3]) {
#if RPSWAVE_USE_SIGNS
    const Row both = choose_bits(-0x4000, rows_above(first_slot, first),
                                 hn::ShiftRight<2>(rows_above(second_slot, second)));
    return hn::BitCast(RowTag(),
                       hn::ShiftRight<4>(hn::BitCast(hn::RebindToUnsigned<RowTag>(), both)));
#else
    const RowTag d;

    Row a = hn::Zero(d);
    Row b = hn::Zero(d);
#pragma GCC unroll 3
    for (std::size_t i = 0; i < 3; ++i) {
        a = hn::Sub(a, hn::VecFromMask(d, hn::Lt(first_slot, first[i])));
        b = hn::Sub(b, hn::VecFromMask(d, hn::Lt(second_slot, second[i])));
    }
    return hn::Or(hn::ShiftLeft<10>(a), hn::ShiftLeft<8>(b));
#endif
}

/// One row's signed field of a change.
HWY_INLINE Row row_move(Row code, std::size_t row) {
    return hn::ShiftRight<14>(row == 0   ? code
                              : row == 1 ? hn::ShiftLeft<2>(code)
                                         : hn::ShiftLeft<4>(code));
}

/// The vector steps leave out the attempts whose words fall in the left-over bins.
HWY_NOINLINE void attempt_left_over(const LanePlan& plan, StepBlock& block, std::size_t step,
                                    LaneRow* state) {
    const LaneRow& bins = block.words[edge_rows + step * plan.rows_per_step()];
    for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
        if (static_cast<std::int16_t>(bins.lanes[lane]) >= plan.ends.back()) {
            plan.attempt(block, step, lane, state);
        }
    }
}

/// `LanePlan::attempt` in every lane, from `step` up to and including the first step that has a
/// left-over bin. Returns that step, or else the number of steps. `Kinds` is at least the number
/// of a plain plan's kinds, or else 0.
template <std::size_t Kinds, bool OneSlotWord, bool Ragged>
HWY_NOINLINE std::size_t run_vector_steps(const LanePlan& plan, StepBlock& block, std::size_t step,
                                          LaneRow* HWY_RESTRICT state) {
    const RowTag d;
    const hn::RebindToUnsigned<RowTag> words;
    constexpr std::size_t width = hn::MaxLanes(d);
    // Each table undoes the one before, for the bins from its kind's start on.
    const auto table = [d](const LanePlan::Changes& bytes) HWY_ATTR {
        return hn::BitCast(d,
                           hn::LoadDup128(hn::Repartition<std::uint8_t, RowTag>(), bytes.data()));
    };
    Row changes[Kinds + 1];
    Row starts[Kinds + 1];
    Row before = hn::Zero(d);
    for (std::size_t kind = 0; kind + 1 <= Kinds; ++kind) {
        const Row own = table(plan.changes[kind]);
        changes[kind] = hn::Xor(own, before);
        starts[kind + 1] = hn::Set(d, plan.ends[kind]);
        before = own;
    }
    const Row local_end = hn::Set(d, plan.local_end);
    const Row last_bin = hn::Set(d, static_cast<std::int16_t>(plan.ends.back() - 1));
    const auto capacity = hn::Set(words, plan.capacity);
    const auto surplus = hn::Set(words, plan.slot_surplus);
    Row events[pack_lanes / width];
    for (std::size_t lane = 0; lane < pack_lanes; lane += width) {
        events[lane / width] = load_row(block.events, lane);
    }
    const std::size_t steps = block.steps;
    const LanePlan::EdgePicker picker = plan.picker();
    for (; step < steps; ++step) {
        const LanePlan::Edge* edge = picker.edge_of(block, step);
        if (HWY_UNLIKELY(edge == nullptr)) {
            continue;
        }
        LaneRow* here = state + edge->here;
        LaneRow* there = state + edge->there;
        const LaneRow* row = &block.words[edge_rows + step * (OneSlotWord ? 2 : 3)];
        Row highest_bin = load_row(row[0], 0);
#pragma GCC unroll 4
        for (std::size_t lane = 0; lane < pack_lanes; lane += width) {
            const Row bin = load_row(row[0], lane);
            highest_bin = lane == 0 ? bin : hn::Max(highest_bin, bin);
            const auto first_word = hn::Load(words, &row[1].lanes[lane]);
            const auto first_rest = hn::Mul(first_word, capacity);
            const auto second_word =
                OneSlotWord ? first_rest : hn::Load(words, &row[OneSlotWord ? 1 : 2].lanes[lane]);
            const auto second_rest = hn::Mul(second_word, capacity);
            const auto least_rest = OneSlotWord ? second_rest : hn::Min(first_rest, second_rest);
            RowMask idle =
                hn::Or(hn::RebindMask(d, hn::Lt(least_rest, surplus)), hn::Gt(bin, last_bin));
            if constexpr (Ragged) {
                idle = hn::Or(idle, hn::Gt(hn::Set(d, static_cast<std::int16_t>(step + 1)),
                                           load_row(block.taken, lane)));
            }

            const RowMask local = hn::Lt(bin, local_end);
            Row own[3];
            Row other[3];
            Row partner[3];
#pragma GCC unroll 3
            for (std::size_t i = 0; i < 3; ++i) {
                own[i] = load_row(here[i], lane);
                other[i] = load_row(there[i], lane);
                partner[i] = hn::IfThenElse(local, own[i], other[i]);
            }
            const Row first_slot = hn::BitCast(d, hn::MulHigh(first_word, capacity));
            const Row second_slot = hn::BitCast(d, hn::MulHigh(second_word, capacity));
            const Row pair = pair_of(first_slot, own, second_slot, partner);
            Row code = hn::Zero(d);
            Row second_code = code;
            if constexpr (Kinds > 0) {
                code = hn::TableLookupBytes(changes[0], pair);
#pragma GCC unroll 7
                for (std::size_t kind = 1; kind < Kinds; ++kind) {
                    code = hn::Xor(code, hn::TableLookupBytesOr0(
                                             changes[kind], unless_below(bin, starts[kind], pair)));
                }
            } else {
                for (std::size_t kind = plan.kinds.size(); kind-- > 0;) {
                    const RowMask within = hn::Lt(bin, hn::Set(d, plan.ends[kind]));
                    code = hn::IfThenElse(
                        within, hn::TableLookupBytes(table(plan.changes[kind]), pair), code);
                    second_code = hn::IfThenElse(
                        within, hn::TableLookupBytes(table(plan.second_changes[kind]), pair),
                        second_code);
                }
                idle = hn::Or(idle, hn::And(hn::Eq(first_slot, second_slot),
                                            hn::Lt(bin, hn::Set(d, plan.distinct_end))));
                second_code = hn::IfThenZeroElse(idle, second_code);
            }
            code = hn::IfThenZeroElse(idle, code);
            // In this order, so that a lone cell, which is its own neighbour, keeps its change.
#pragma GCC unroll 3
            for (std::size_t i = 0; i < 3; ++i) {
                Row move = row_move(code, i);
                Row moved_there = hn::Sub(other[i], move);
                if constexpr (Kinds == 0) {
                    moved_there = hn::Add(other[i], row_move(second_code, i));
                    move = hn::Add(move, hn::IfThenElseZero(local, row_move(second_code, i)));
                }
                store_row(hn::IfThenElse(local, other[i], moved_there), there[i], lane);
                store_row(hn::Add(own[i], move), here[i], lane);
            }
            events[lane / width] =
                hn::Add(events[lane / width], hn::And(code, hn::Set(d, 1 << event_bit)));
        }
        if (HWY_UNLIKELY(!hn::AllFalse(d, hn::Gt(highest_bin, last_bin)))) {
            break;
        }
    }
    for (std::size_t lane = 0; lane < pack_lanes; lane += width) {
        store_row(events[lane / width], block.events, lane);
    }
    return step;
}

template <std::size_t Kinds>
auto vector_steps_for(bool one_slot_word, bool ragged) {
    if (one_slot_word) {
        return ragged ? run_vector_steps<Kinds, true, true> : run_vector_steps<Kinds, true, false>;
    }
    return ragged ? run_vector_steps<Kinds, false, true> : run_vector_steps<Kinds, false, false>;
}

void run_block_steps(const LanePlan& plan, StepBlock& block, LaneRow* state) {
    const auto run = !plan.plain ? vector_steps_for<0>(plan.one_slot_word, block.ragged)
                     : plan.kinds.size() <= 5
                         ? vector_steps_for<5>(plan.one_slot_word, block.ragged)
                     : plan.kinds.size() == 6
                         ? vector_steps_for<6>(plan.one_slot_word, block.ragged)
                         : vector_steps_for<most_lane_kinds>(plan.one_slot_word, block.ragged);
    for (std::size_t step = 0; (step = run(plan, block, step, state)) < block.steps; ++step) {
        attempt_left_over(plan, block, step, state);
    }
}
#else
void run_block_steps(const LanePlan& plan, StepBlock& block, LaneRow* state) {
    for (std::size_t at = 0; at < block.steps * pack_lanes; ++at) {
        plan.attempt(block, at / pack_lanes, at % pack_lanes, state);
    }
}
#endif

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rpswave {

HWY_EXPORT(run_block_steps);

void run_steps(const LanePlan& plan, StepBlock& block, LaneRow* state) {
    HWY_DYNAMIC_DISPATCH(run_block_steps)(plan, block, state);
}

}  // namespace rpswave
#endif
