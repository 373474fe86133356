#pragma once

#include <span>
#include <stdexcept>
#include <utility>

#include "rpswave/engine/pairs/attempt_block.hpp"
#include "rpswave/support/bytes.hpp"

namespace rpswave {

/// The lattice as three numbers to a cell, whatever N is.
///
/// Think of a cell's slots as sorted by content, of which there are four. The cell keeps the three
/// boundaries, and the content at a slot_index shows in which of them lie above it. One vector
/// comparison gives those bits for both slots of an attempt, and they index the change to both
/// cells.
template <class FieldType>
class CountLayout {
public:
    using Field = FieldType;
    using Lane = std::make_signed_t<Field>;

    static constexpr bool by_slot = false;
    static constexpr int event_shift = 0;
    static constexpr std::size_t boundaries = 3;  ///< and so the most species
    static constexpr std::size_t cell_lanes = 4;  ///< the fourth stays 0
    static constexpr std::uint32_t rules_per_kind = 0x78;

    struct alignas(2 * cell_lanes * sizeof(Lane)) Change {
        std::array<Lane, cell_lanes> first{}, second{};
    };

    struct View {
        Lane* cells;
        const Change* changes;
        const std::uint32_t* events;

        /// Without vector instructions.
        std::uint32_t apply(const AttemptBlock& block, std::size_t i) const {
            Lane* first = cells + cell_lanes * block.first[i];
            Lane* second = cells + cell_lanes * block.second[i];
            const auto [first_slot, second_slot] = block.slot_indices<Field>(i);
            const std::uint32_t rule = block.rule[i] + bits_above(first, first_slot) +
                                       (bits_above(second, second_slot) << cell_lanes);
            for (std::size_t lane = 0; lane < boundaries; ++lane) {
                // Within one cell the later store wins, and it carries both changes.
                const auto changed = static_cast<Lane>(first[lane] + changes[rule].first[lane]);
                second[lane] = static_cast<Lane>(second[lane] + changes[rule].second[lane]);
                first[lane] = changed;
            }
            return events[rule];
        }
    };

    CountLayout(const AttemptPlan& plan, std::size_t species)
        : species_(species),
          cells_(cell_lanes * plan.cells),
          changes_(plan.kinds.size() * rules_per_kind),
          events_(changes_.size()) {
        if (species > boundaries) {
            throw std::invalid_argument("the layouts of counts hold at most three species");
        }
        constexpr std::array<Content, 4> contents{0, 1, 2, vacancy};
        for (std::size_t kind = 0; kind < plan.kinds.size(); ++kind) {
            for (const Content first : contents) {
                for (const Content second : contents) {
                    add_rule(kind, plan.kinds[kind].route == 0, {first, second},
                             plan.kinds[kind].outcome[pair_index({first, second})]);
                }
            }
        }
    }

    View view() { return {cells_.data(), changes_.data(), events_.data()}; }

    void set_state(std::span<const Count> state) {
        for (std::size_t cell = 0; cell < cells_.size() / cell_lanes; ++cell) {
            Count boundary = 0;
            for (std::size_t species = 0; species < boundaries; ++species) {
                boundary += species < species_ ? state[cell * species_ + species] : 0;
                cells_[cell * cell_lanes + species] = static_cast<Lane>(boundary);
            }
        }
    }

    void snapshot(std::span<Count> state) const {
        for (std::size_t cell = 0; cell < cells_.size() / cell_lanes; ++cell) {
            Count below = 0;
            for (std::size_t species = 0; species < species_; ++species) {
                const Count boundary = cells_[cell * cell_lanes + species];
                state[cell * species_ + species] = boundary - std::exchange(below, boundary);
            }
        }
    }

    void save(ByteWriter& out) const { out.put_all<Lane>(cells_); }
    void load(ByteReader& in) { in.get_all<Lane>(cells_); }

private:
    static std::uint32_t bits_above(const Lane* cell, std::uint32_t slot_index) {
        const auto at = static_cast<Lane>(slot_index);
        return (cell[0] > at ? 1U : 0U) | (cell[1] > at ? 2U : 0U) | (cell[2] > at ? 4U : 0U);
    }

    void add_rule(std::size_t kind, bool within_cell, ContentPair before, ContentPair after) {
        const auto bits_of = [](Content content) { return 7U >> content << content; };
        const std::size_t rule =
            kind * rules_per_kind + bits_of(before[0]) + (bits_of(before[1]) << cell_lanes);
        for (std::size_t lane = 0; lane < boundaries; ++lane) {
            const int first = (after[0] <= lane ? 1 : 0) - (before[0] <= lane ? 1 : 0);
            const int second = (after[1] <= lane ? 1 : 0) - (before[1] <= lane ? 1 : 0);
            changes_[rule].first[lane] = static_cast<Lane>(within_cell ? first + second : first);
            changes_[rule].second[lane] = static_cast<Lane>(second);
        }
        events_[rule] = after == before ? 0 : 1;
    }

    std::size_t species_;
    std::vector<Lane> cells_;
    std::vector<Change> changes_;
    std::vector<std::uint32_t> events_;
};

}  // namespace rpswave
