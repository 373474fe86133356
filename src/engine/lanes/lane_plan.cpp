#include "rpswave/engine/lanes/lane_plan.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {
namespace {

constexpr std::uint32_t word_values = 1 << 16;

/// A step picks one axis, so the kinds of the first stand for those of all.
std::vector<AttemptKind> kinds_on_one_edge(const System& system) {
    auto kinds = attempt_kinds(system, true);
    std::erase_if(kinds, [](const AttemptKind& kind) { return kind.route > 1; });
    for (AttemptKind& kind : kinds) {
        kind.rate *= kind.route == 1 ? static_cast<double>(system.lattice.dimensions) : 1;
    }
    return kinds;
}

std::vector<LanePlan::Edge> edges_of(const Lattice& lattice) {
    std::vector<LanePlan::Edge> edges;
    for (std::size_t cell = 0; cell < lattice.cells(); ++cell) {
        for (std::size_t axis = 0; axis < lattice.dimensions; ++axis) {
            edges.push_back({static_cast<std::uint32_t>(species_count * cell),
                             static_cast<std::uint32_t>(species_count * lattice.next(cell, axis))});
        }
    }
    return edges;
}

double fair_words(std::uint32_t range) {
    return 1 - static_cast<double>(word_values % range) / word_values;
}

/// What an attempt does to the rows of its own cell.
std::uint8_t change_of(const AttemptKind& kind, ContentPair before) {
    const ContentPair after = kind.outcome[pair_index(before)];
    int code = 0;
    for (int row = 0; row < static_cast<int>(species_count); ++row) {
        int change = 0;
        for (std::size_t slot = 0; slot < (kind.route == 0 ? 2U : 1U); ++slot) {
            change += (after[slot] <= row ? 1 : 0) - (before[slot] <= row ? 1 : 0);
        }
        code |= (change & 3) << (6 - 2 * row);
    }
    return static_cast<std::uint8_t>(code == 0 ? 0 : code | 1 << (event_bit - 8));
}

}  // namespace

LanePlan::LanePlan(const System& system)
    : kinds(kinds_on_one_edge(system)),
      bins(kinds, word_values),
      edges(edges_of(system.lattice)),
      edge_surplus(static_cast<std::uint32_t>((std::uint64_t{1} << 32) % edges.size())),
      capacity(static_cast<std::uint16_t>(system.capacity)),
      // One word for both slots saves a fifth of the time, unless more than that is surplus.
      one_slot_word(capacity <= 256 && fair_words(1U * capacity * capacity) > 0.82),
      slot_surplus(static_cast<std::uint16_t>(
          word_values % (one_slot_word ? 1U * capacity * capacity : capacity))),
      total_rate(system.slots() * bins.rate * word_values / (word_values - 1) / fair_share()) {
    ends.fill(local_end);
    for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
        const auto end = static_cast<std::int16_t>(bins.ends[kind] - word_values / 2.0);
        std::fill(&ends.at(kind), ends.data() + ends.size(), end);
        local_end = kinds[kind].route == 0 ? end : local_end;
        for (std::size_t pair = 0; pair < pair_count; ++pair) {
            changes[kind][pair_count - 1 - pair] = change_of(kinds[kind], pair_at(pair));
        }
    }
}

double LanePlan::fair_share() const {
    const double fair_slots = 1 - std::ldexp(slot_surplus, -16);
    return (1 - std::ldexp(edge_surplus, -32)) * fair_slots * (one_slot_word ? 1 : fair_slots);
}

void LanePlan::attempt(StepBlock& block, std::size_t step, std::size_t lane, LaneRow* state) const {
    const LaneRow* words = &block.words[edge_rows + step * rows_per_step()];
    const std::uint32_t first = 1U * words[1].lanes[lane] * capacity;
    const std::uint32_t second =
        (one_slot_word ? first % word_values : words[2].lanes[lane]) * capacity;
    const bool surplus = second % word_values < slot_surplus ||
                         (!one_slot_word && first % word_values < slot_surplus);
    const Edge* edge = picker().edge_of(block, step);
    if (surplus || edge == nullptr || step >= block.taken.lanes[lane]) {
        return;
    }
    const auto bin = static_cast<std::int16_t>(words[0].lanes[lane]);
    auto kind = static_cast<std::size_t>(std::ranges::upper_bound(ends, bin) - ends.begin());
    if (kind == ends.size()) {
        const std::uint64_t position = (block.number * steps_per_block + step) * pack_lanes + lane;
        kind = bins.remainder_kind(pack_bits(block.key, PackStream::remainders, position)[0]);
    }
    if (kind == kinds.size()) {
        return;
    }
    const bool across = kinds[kind].route != 0;
    const std::array<LaneRow*, 2> cells{state + edge->here,
                                        state + (across ? edge->there : edge->here)};
    const std::array slots{first / word_values, second / word_values};
    ContentPair before{};
    for (std::size_t i = 0; i < 2; ++i) {
        while (before[i] < vacancy && slots[i] >= cells[i][before[i]].lanes[lane]) {
            ++before[i];
        }
    }
    const ContentPair after = kinds[kind].outcome[pair_index(before)];
    for (std::size_t i = 0; i < 2; ++i) {
        for (std::size_t row = 0; row < species_count; ++row) {
            std::uint16_t& count = cells[i][row].lanes[lane];
            count = static_cast<std::uint16_t>(count + (after[i] <= row ? 1 : 0) -
                                               (before[i] <= row ? 1 : 0));
        }
    }
    if (after != before) {
        block.events.lanes[lane] += 1U << event_bit;
    }
}

}  // namespace rpswave
