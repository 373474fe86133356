// Highway includes this once for each instruction set, hence the toggling guard.
#if defined(RPSWAVE_ATTEMPT_DECODER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RPSWAVE_ATTEMPT_DECODER_INL
#undef RPSWAVE_ATTEMPT_DECODER_INL
#else
#define RPSWAVE_ATTEMPT_DECODER_INL
#endif

#include "rpswave/engine/pairs/attempt_block.hpp"
#include "rpswave/random/philox_lanes-inl.hpp"

#if RPSWAVE_HAS_LANES
HWY_BEFORE_NAMESPACE();
namespace rpswave::HWY_NAMESPACE {

/// `decode_block`, a vector of attempts at a time.
template <class Layout>
class AttemptDecoder {
    using Field = typename Layout::Field;
    using Tag = hn::Repartition<Field, WordTag>;
    using SignedTag = hn::RebindToSigned<Tag>;
    using Fields = hn::Vec<Tag>;
    using Kinds = hn::Vec<SignedTag>;
    using SignedField = hn::TFromD<SignedTag>;

public:
    static constexpr std::size_t lanes = hn::MaxLanes(Tag());

    HWY_INLINE AttemptDecoder(const AttemptPlan& plan, const StreamKey& key)
        : plan_(plan),
          key_(key),
          capacity_(all(plan.capacity)),
          cells_(all(plan.cells)),
          side_(all(plan.side)),
          rows_(all(plan.rows)),
          cell_surplus_(all(plan.cell_surplus)),
          slot_surplus_(all(plan.slot_surplus)),
          idle_(all_signed(static_cast<std::int32_t>(plan.idle))),
          last_local_(all_signed(plan.last_kind_before_axis[0])),
          last_in_row_(all_signed(plan.last_kind_before_axis[1])) {
        for (std::size_t kind = 0; kind < max_kinds; ++kind) {
            last_bin_[kind] = all_signed(plan.last_bin[kind]);
        }
    }

    /// Decodes draws `i` onwards of the block that starts at draw `base`.
    HWY_INLINE void decode(const PhiloxLanes& places, const PhiloxLanes& slots, std::uint64_t base,
                           std::size_t i, AttemptBlock& block) const {
        const Tag d;
        const Fields cell_bits = hn::BitCast(d, places.first_half());
        const Fields first_bits = hn::BitCast(d, slots.first_half());
        const Fields second_bits = hn::BitCast(d, slots.second_half());
        const Kinds kind = kind_of(hn::BitCast(d, places.second_half()), base + i);

        Product cell = multiply(cell_bits, cells_);
        if (sizeof(Field) == 2 && !Layout::by_slot && plan_.cells == 1 << 16) {
            cell.high = cell_bits;  // the range itself does not fit in a lane
        }
        const Product first = multiply(first_bits, capacity_);
        const Product second = multiply(second_bits, capacity_);
        const auto surplus = hn::Or(hn::Lt(cell.low, cell_surplus_),
                                    hn::Lt(hn::Min(first.low, second.low), slot_surplus_));
        const Fields rule =
            hn::Mul(hn::IfThenElse(surplus, hn::BitCast(d, idle_), hn::BitCast(d, kind)),
                    all(Layout::rules_per_kind));
        const Fields partner = partner_of(cell.high, cell_bits, kind);

        if constexpr (Layout::by_slot) {
            store_widened(rule, hn::Zero(d), &block.rule[i / 2]);
            store_slot(cell.high, first.high, &block.first[i / 2]);
            store_slot(partner, second.high, &block.second[i / 2]);
        } else if constexpr (sizeof(Field) == 2) {
            store_widened(rule, hn::Zero(d), &block.rule[i / 2]);
            store_widened(cell.high, hn::Zero(d), &block.first[i / 2]);
            store_widened(partner, hn::Zero(d), &block.second[i / 2]);
            store_widened(first.high, second.high, &block.first_slot[i / 2]);
        } else {
            hn::Store(rule, d, &block.rule[i]);
            hn::Store(cell.high, d, &block.first[i]);
            hn::Store(partner, d, &block.second[i]);
            hn::Store(first.high, d, &block.first_slot[i]);
            hn::Store(second.high, d, &block.second_slot[i]);
        }
    }

private:
    struct Product {
        Fields low, high;
    };

    static HWY_INLINE Fields all(std::uint32_t value) {
        return hn::Set(Tag(), static_cast<Field>(value));
    }
    static HWY_INLINE Kinds all_signed(std::int32_t value) {
        return hn::Set(SignedTag(), static_cast<SignedField>(value));
    }

    static HWY_INLINE Product multiply(Fields bits, Fields range) {
        if constexpr (sizeof(Field) == 2) {
            return {hn::Mul(bits, range), hn::MulHigh(bits, range)};
        } else {
            const auto even = hn::BitCast(Tag(), hn::MulEven(bits, range));
            const auto odd = hn::BitCast(Tag(), hn::MulEven(hn::Shuffle2301(bits), range));
            return {hn::OddEven(hn::Shuffle2301(odd), even),
                    hn::OddEven(odd, hn::Shuffle2301(even))};
        }
    }

    HWY_INLINE Kinds kind_of(Fields bits, std::uint64_t draw) const {
        const SignedTag d;
        const Kinds bin = hn::BitCast(d, hn::ShiftRight<1>(bits));
        Kinds kind = hn::Zero(d);
#pragma GCC unroll 9
        for (std::size_t k = 0; k + 1 < max_kinds; ++k) {
            if (k == plan_.idle) {
                break;
            }
            kind = hn::IfThenElse(hn::Gt(bin, last_bin_[k]), hn::Add(kind, hn::Set(d, 1)), kind);
        }
        if (HWY_UNLIKELY(!hn::AllFalse(d, hn::Eq(kind, idle_)))) {
            std::array<SignedField, lanes> kinds{};
            hn::StoreU(kind, d, kinds.data());
            settle_remainders(plan_, key_, draw, kinds);
            kind = hn::LoadU(d, kinds.data());
        }
        return kind;
    }

    static HWY_NOINLINE void settle_remainders(const AttemptPlan& plan, const StreamKey& key,
                                               std::uint64_t draw,
                                               std::array<SignedField, lanes>& kinds) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            if (kinds[lane] == static_cast<SignedField>(plan.idle)) {
                kinds[lane] = static_cast<SignedField>(plan.remainder_kind(key, draw + lane));
            }
        }
    }

    HWY_INLINE Fields partner_of(Fields cell, Fields cell_bits, Kinds kind) const {
        const Tag d;
        Fields next = hn::Add(cell, all(1));
        if (plan_.rows == 1) {
            next = hn::IfThenZeroElse(hn::Eq(next, side_), next);
        } else {
            const Fields row_start = hn::Mul(multiply(cell_bits, rows_).high, side_);
            next = hn::IfThenElse(hn::Eq(next, hn::Add(row_start, side_)), row_start, next);
            // Of these two, the one outside the lattice is the larger as an unsigned number.
            const Fields below = hn::Add(cell, side_);
            next = hn::IfThenElse(hn::RebindMask(d, hn::Gt(kind, last_in_row_)),
                                  hn::Min(below, hn::Sub(below, cells_)), next);
        }
        return hn::IfThenElse(hn::RebindMask(d, hn::Gt(kind, last_local_)), next, cell);
    }

    static HWY_INLINE void store_widened(Fields low, Fields high, std::uint32_t* to) {
        const WordTag d;
        hn::Store(hn::BitCast(d, hn::InterleaveLower(Tag(), low, high)), d, to);
        hn::Store(hn::BitCast(d, hn::InterleaveUpper(Tag(), low, high)), d, to + block_size / 2);
    }

    HWY_INLINE void store_slot(Fields cell, Fields slot_index, std::uint32_t* to) const {
        const Product start = multiply(cell, capacity_);
        const Fields low = hn::Add(start.low, slot_index);
        const auto carry = hn::Lt(low, slot_index);
        store_widened(low, hn::IfThenElse(carry, hn::Add(start.high, all(1)), start.high), to);
    }

    const AttemptPlan& plan_;
    const StreamKey& key_;
    Fields capacity_, cells_, side_, rows_, cell_surplus_, slot_surplus_;
    Kinds idle_, last_local_, last_in_row_;
    Kinds last_bin_[max_kinds];
};

}  // namespace rpswave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
