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
            edges.push_back({static_cast<std::uint32_t>(cell_rows * cell),
                             static_cast<std::uint32_t>(cell_rows * lattice.next(cell, axis))});
        }
    }
    return edges;
}

double fair_words(std::uint32_t range) {
    return 1 - static_cast<double>(word_values % range) / word_values;
}

/// The contents for an index into a table of changes.
ContentPair contents_at(std::size_t index) {
    constexpr std::array<Content, cell_rows + 1> by_rows_above{vacancy, 2, 1, 0};
    return {by_rows_above[index / (cell_rows + 1)], by_rows_above[index % (cell_rows + 1)]};
}

int row_change(const AttemptKind& kind, ContentPair before, std::size_t slot, std::size_t row) {
    return (kind.outcome[pair_index(before)][slot] <= row ? 1 : 0) - (before[slot] <= row ? 1 : 0);
}

/// What the slots from `first` to `last` do to their cell's rows.
LanePlan::Changes changes_of(const AttemptKind& kind, std::size_t first, std::size_t last) {
    LanePlan::Changes changes{};
    for (std::size_t index = 0; index < row_pairs; ++index) {
        const ContentPair before = contents_at(index);
        int code = kind.outcome[pair_index(before)] != before ? 1 << (event_bit - 8) : 0;
        for (std::size_t row = 0; row < cell_rows; ++row) {
            int change = 0;
            for (std::size_t slot = first; slot <= last; ++slot) {
                change += row_change(kind, before, slot, row);
            }
            code |= (change & 3) << (6 - 2 * row);
        }
        changes[index] = static_cast<std::uint8_t>(code);
    }
    return changes;
}

bool is_plain_kind(const AttemptKind& kind) {
    for (std::size_t at = 0; at < row_pairs * cell_rows; ++at) {
        const ContentPair before = contents_at(at / cell_rows);
        const int both = row_change(kind, before, 0, at % cell_rows) +
                         row_change(kind, before, 1, at % cell_rows);
        if (kind.route == 0 ? both > 1 : both != 0) {
            return false;
        }
    }
    return !kind.needs_distinct;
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
    plain = kinds.size() <= most_lane_kinds && std::ranges::all_of(kinds, is_plain_kind);
    for (const AttemptKind& kind : kinds) {
        ends.push_back(static_cast<std::int16_t>(bins.ends[ends.size()] - word_values / 2.0));
        local_end = kind.route == 0 ? ends.back() : local_end;
        // Kinds of two slots come first, and one slot drawn twice is no pair for any of them.
        distinct_end = kind.needs_distinct ? ends.back() : distinct_end;
        changes.push_back(changes_of(kind, 0, plain && kind.route == 0 ? 1 : 0));
        second_changes.push_back(changes_of(kind, 1, 1));
    }
    if (plain) {
        ends.resize(most_lane_kinds, ends.empty() ? local_end : ends.back());
        changes.resize(most_lane_kinds);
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
    const std::array slots{first / word_values, second / word_values};
    if (kind == kinds.size() || (kinds[kind].needs_distinct && slots[0] == slots[1])) {
        return;
    }
    const bool across = kinds[kind].route != 0;
    const std::array<LaneRow*, 2> cells{state + edge->here,
                                        state + (across ? edge->there : edge->here)};
    ContentPair before{};
    for (std::size_t i = 0; i < 2; ++i) {
        while (before[i] < cell_rows && slots[i] >= cells[i][before[i]].lanes[lane]) {
            ++before[i];
        }
        before[i] = before[i] == cell_rows ? vacancy : before[i];
    }
    const ContentPair after = kinds[kind].outcome[pair_index(before)];
    for (std::size_t i = 0; i < 2; ++i) {
        for (std::size_t row = 0; row < cell_rows; ++row) {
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
