#pragma once

#include <cstring>

#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/random/pack_words.hpp"

namespace rpswave {

/// Steps whose random words are made together. A step is one attempt in every lane.
inline constexpr std::size_t steps_per_block = 64;

/// A block's first rows hold a 32-bit word for each step, which picks its edge.
inline constexpr std::size_t edge_rows = 2 * steps_per_block / pack_lanes;

/// A cell is three rows, of the first species, the first two, and all. That is the most species.
inline constexpr std::size_t cell_rows = 3;
inline constexpr std::size_t row_pairs = (cell_rows + 1) * (cell_rows + 1);

/// The most kinds whose tables the quickest steps hold in registers.
inline constexpr std::size_t most_lane_kinds = 7;

/// This bit of a lane is set in the code of every change. A block's count still fits above it.
inline constexpr int event_bit = 8;

/// A block of steps for a pack.
struct StepBlock {
    std::array<LaneRow, edge_rows + 3 * steps_per_block + 8> words{};
    LaneRow taken{};   ///< how many of the steps each lane takes
    LaneRow events{};  ///< how many of those changed something, from `event_bit` up
    StreamKey key;
    std::uint64_t number = 0;
    std::size_t steps = 0;
    bool ragged = false;  ///< some lane takes fewer than `steps`
};

/// How a step's words become attempts, with no bias from their finite size.
///
/// The whole pack visits one edge, and a local attempt takes place in its first cell. Each lane
/// has a word for its kind, and picks two slots by Lemire's multiplication from one word or two.
/// Surplus values make an attempt idle, and `total_rate` makes up for them.
struct LanePlan {
    struct Edge {
        std::uint32_t here, there;  ///< the first row of each cell
    };

    /// Small, so that a loop can hold it in registers.
    struct EdgePicker {
        const Edge* edges;
        std::uint64_t count;
        std::uint32_t surplus;

        /// Null if the step's word is surplus.
        const Edge* edge_of(const StepBlock& block, std::size_t step) const {
            std::uint32_t word = 0;
            std::memcpy(&word,
                        reinterpret_cast<const char*>(block.words.data()) + step * sizeof(word),
                        sizeof(word));
            const std::uint64_t product = word * count;
            return static_cast<std::uint32_t>(product) < surplus ? nullptr : &edges[product >> 32];
        }
    };

    explicit LanePlan(const System& system);

    std::size_t rows_per_step() const { return one_slot_word ? 2 : 3; }

    EdgePicker picker() const { return {edges.data(), edges.size(), edge_surplus}; }

    /// Makes one lane's attempt without vector instructions. This defines the random stream.
    void attempt(StepBlock& block, std::size_t step, std::size_t lane, LaneRow* state) const;

    /// The share of attempts with no surplus value.
    double fair_share() const;

    std::vector<AttemptKind> kinds;  ///< local ones first
    KindBins bins;
    std::vector<Edge> edges;
    std::uint32_t edge_surplus;
    std::uint16_t capacity;
    bool one_slot_word;
    std::uint16_t slot_surplus;  ///< a product's low half below this is surplus
    double total_rate;           ///< attempts per unit time in one lane

    /// Where each kind's whole bins end, and the local kinds', for words read as signed numbers.
    std::vector<std::int16_t> ends;
    std::int16_t distinct_end = std::numeric_limits<std::int16_t>::min();
    std::int16_t local_end = std::numeric_limits<std::int16_t>::min();

    /// What each kind adds to a cell's three rows, as signed 2-bit fields from the top of a byte.
    /// The index is 4a + b, where a and b are how many of the rows lie above each slot.
    using Changes = std::array<std::uint8_t, row_pairs>;
    std::vector<Changes> changes;

    /// Whether the quickest steps can be used: there are few kinds, none needs distinct slots, no
    /// row changes by 2, and what one end of an edge gains the other loses. If not, `changes` is
    /// for the first slot alone, and this table is for the second.
    bool plain = true;
    std::vector<Changes> second_changes;
};

/// Makes a block's steps with the best instruction set.
void run_steps(const LanePlan& plan, StepBlock& block, LaneRow* state);

}  // namespace rpswave
