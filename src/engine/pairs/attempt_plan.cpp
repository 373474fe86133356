#include "rpswave/engine/pairs/attempt_plan.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {

AttemptPlan::AttemptPlan(const System& system, int bits)
    : kinds(attempt_kinds(system)),
      idle(static_cast<std::uint32_t>(kinds.size())),
      field_bits(bits),
      capacity(static_cast<std::uint32_t>(system.capacity)),
      cells(static_cast<std::uint32_t>(system.lattice.cells())),
      side(static_cast<std::uint32_t>(system.lattice.side)),
      rows(static_cast<std::uint32_t>(system.lattice.rows())),
      cell_surplus(static_cast<std::uint32_t>((std::uint64_t{1} << field_bits) % cells)),
      slot_surplus(static_cast<std::uint32_t>((std::uint64_t{1} << field_bits) % capacity)),
      // The top bit is given up so that bins compare as signed numbers, which every CPU can do.
      kind_bins(kinds, std::ldexp(1, field_bits - 1)) {
    const double bins = std::ldexp(1, field_bits - 1);
    for (std::uint32_t kind = 0; kind < idle; ++kind) {
        last_bin.at(kind) = static_cast<std::int32_t>(kind_bins.ends[kind] - 1);
        for (std::size_t axis = kinds[kind].route; axis < 2; ++axis) {
            last_kind_before_axis[axis] = static_cast<std::int32_t>(kind);
        }
    }
    kinds.push_back(AttemptKind::idle());

    total_rate = system.slots() * kind_bins.rate * bins / (bins - 1) / fair_share();
}

double AttemptPlan::fair_share() const {
    const double fair_slots = 1 - std::ldexp(slot_surplus, -field_bits);
    return (1 - std::ldexp(cell_surplus, -field_bits)) * fair_slots * fair_slots;
}

std::uint32_t AttemptPlan::remainder_kind(const StreamKey& key, std::uint64_t draw) const {
    return kind_bins.remainder_kind(key.bits(StreamId::attempt_remainders, draw)[0]);
}

Attempt AttemptPlan::attempt(const StreamKey& key, std::uint64_t draw) const {
    const auto width = static_cast<std::uint64_t>(field_bits);
    const std::uint64_t mask = (std::uint64_t{1} << width) - 1;
    const auto place = key.bits(StreamId::attempt_places, draw * width / 64);
    const auto slots = key.bits(StreamId::attempt_slots, draw * width / 64);
    const auto field = [&](std::uint64_t half) { return half >> draw * width % 64 & mask; };
    bool surplus = false;
    const auto pick = [&](std::uint64_t half, std::uint64_t range, std::uint32_t limit) {
        const std::uint64_t product = field(half) * range;
        surplus = surplus || (product & mask) < limit;
        return static_cast<std::uint32_t>(product >> width);
    };
    const auto cell = pick(place[0], cells, cell_surplus);
    const std::array slot_indices{pick(slots[0], capacity, slot_surplus),
                                  pick(slots[1], capacity, slot_surplus)};

    const auto bin = static_cast<std::int32_t>(field(place[1]) >> 1);
    std::uint32_t kind = 0;
    while (kind < idle && bin > last_bin[kind]) {
        ++kind;
    }
    kind = kind == idle ? remainder_kind(key, draw) : kind;
    const std::size_t route = kinds[kind].route;
    const Lattice lattice{side, rows > 1 ? 2U : 1U};
    const auto partner =
        route == 0 ? cell : static_cast<std::uint32_t>(lattice.next(cell, route - 1));
    return {surplus ? idle : kind, {cell, partner}, slot_indices};
}

}  // namespace rpswave
