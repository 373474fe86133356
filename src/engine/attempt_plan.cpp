#include "rpswave/engine/attempt_plan.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {

AttemptPlan::AttemptPlan(const System& system, int field_bits)
    : kinds(attempt_kinds(system)),
      idle(static_cast<std::uint32_t>(kinds.size())),
      capacity(static_cast<std::uint32_t>(system.capacity)),
      cells(static_cast<std::uint32_t>(system.lattice.cells())),
      side(static_cast<std::uint32_t>(system.lattice.side)),
      rows(static_cast<std::uint32_t>(system.lattice.rows())),
      cell_surplus(static_cast<std::uint32_t>((std::uint64_t{1} << field_bits) % cells)),
      slot_surplus(static_cast<std::uint32_t>((std::uint64_t{1} << field_bits) % capacity)) {
    // The top bit is given up so that bins compare as signed numbers, which every CPU can do.
    const double bins = std::ldexp(1, field_bits - 1);
    const double rate = attempt_rate(system);
    double used = 0;
    for (std::uint32_t kind = 0; kind < idle; ++kind) {
        // One bin is kept spare, so that the fractions always have room.
        const double share = kinds[kind].rate / rate * (bins - 1);
        used += std::floor(share);
        last_bin.at(kind) = static_cast<std::int32_t>(used - 1);
        fractions.push_back({share - std::floor(share), kind});
        for (std::size_t axis = kinds[kind].route; axis < 2; ++axis) {
            last_kind_before_axis[axis] = static_cast<std::int32_t>(kind);
        }
    }
    for (auto& fraction : fractions) {
        fraction.share /= bins - used;
    }
    std::stable_sort(fractions.begin(), fractions.end(),
                     [](const Fraction& a, const Fraction& b) { return a.share < b.share; });
    kinds.push_back(AttemptKind::idle());

    const double fair_cells = 1 - cell_surplus / (2 * bins);
    const double fair_slots = 1 - slot_surplus / (2 * bins);
    total_rate = system.slots() * rate * bins / (bins - 1) / (fair_cells * fair_slots * fair_slots);
}

std::uint32_t AttemptPlan::remainder_kind(const StreamKey& key, std::uint64_t draw) const {
    double target = unit_interval(key.bits(StreamId::attempt_remainders, draw)[0]);
    for (const auto& [share, kind] : fractions) {
        if (target < share) {
            return kind;
        }
        target -= share;
    }
    return idle;
}

template <class Field>
void decode_block(const AttemptPlan& plan, const StreamKey& key, std::uint64_t number,
                  AttemptBlock& block) {
    constexpr std::size_t bits = 8 * sizeof(Field);
    constexpr std::size_t fields_per_half = 64 / bits;
    const Lattice lattice{plan.side, plan.rows > 1 ? 2U : 1U};
    for (std::size_t i = 0; i < block_size; ++i) {
        const std::uint64_t draw = number * block_size + i;
        const auto place = key.bits(StreamId::attempt_places, draw / fields_per_half);
        const auto slots = key.bits(StreamId::attempt_slots, draw / fields_per_half);
        const auto field = [&](std::uint64_t half) {
            return static_cast<Field>(half >> bits * (draw % fields_per_half));
        };
        bool surplus = false;
        const auto pick = [&](std::uint64_t half, std::uint64_t range, std::uint32_t limit) {
            const std::uint64_t product = field(half) * range;
            surplus = surplus || static_cast<Field>(product) < limit;
            return static_cast<std::uint32_t>(product >> bits);
        };
        const auto cell = pick(place[0], plan.cells, plan.cell_surplus);
        const auto first_rank = pick(slots[0], plan.capacity, plan.slot_surplus);
        const auto second_rank = pick(slots[1], plan.capacity, plan.slot_surplus);

        const auto bin = static_cast<std::int32_t>(field(place[1]) >> 1);
        std::uint32_t kind = 0;
        while (kind < plan.idle && bin > plan.last_bin[kind]) {
            ++kind;
        }
        kind = kind == plan.idle ? plan.remainder_kind(key, draw) : kind;
        const std::size_t route = plan.kinds[kind].route;
        const auto partner =
            route == 0 ? cell : static_cast<std::uint32_t>(lattice.next(cell, route - 1));
        const auto rule = static_cast<std::uint32_t>((surplus ? plan.idle : kind) * pair_count);

        if constexpr (bits == 16) {
            // The order in which vector instructions widen 16-bit lanes most cheaply.
            const std::size_t at = i / 4 % 2 * (block_size / 2) + i / 8 * 4 + i % 4;
            block.rule[at] = rule;
            block.first[at] = cell * plan.capacity + first_rank;
            block.second[at] = partner * plan.capacity + second_rank;
        } else {
            block.rule[i] = rule;
            block.first[i] = cell;
            block.second[i] = partner;
            block.first_rank[i] = first_rank;
            block.second_rank[i] = second_rank;
        }
    }
}

template void decode_block<std::uint16_t>(const AttemptPlan&, const StreamKey&, std::uint64_t,
                                          AttemptBlock&);
template void decode_block<std::uint32_t>(const AttemptPlan&, const StreamKey&, std::uint64_t,
                                          AttemptBlock&);

}  // namespace rpswave
