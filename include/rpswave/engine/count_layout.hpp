#pragma once

#include <bit>
#include <span>

#include "rpswave/engine/attempt_plan.hpp"
#include "rpswave/support/bytes.hpp"

namespace rpswave {

__extension__ using WideWord = unsigned __int128;

/// The lattice as one word to a cell, whatever N is.
///
/// Think of a cell's slots as sorted: A, B, C, vacancies. The content at a rank is the number of
/// the three boundaries that lie at or below it. Each third of the word holds a guard bit minus a
/// boundary, so one addition makes all three comparisons.
template <class Word>
class CountLayout {
    static constexpr int width = 8 * sizeof(Word) / 3;
    static constexpr Word ones = Word{1} | Word{1} << width | Word{1} << 2 * width;
    static constexpr Word guards = ones << (width - 1);

public:
    using Field = std::uint32_t;
    static constexpr int event_shift = 0;
    static constexpr std::int64_t max_capacity = std::int64_t{1} << (width - 1);

    struct Rules {
        std::array<Word, max_kinds * pair_count> first_change{}, second_change{};
        std::array<std::uint32_t, max_kinds * pair_count> event{};
    };

    struct View {
        Word* cells;
        const Rules* rules;

        [[gnu::always_inline]] std::uint32_t apply(const AttemptBlock& block, std::size_t i) const {
            Word& first_cell = cells[block.first[i]];
            Word& second_cell = cells[block.second[i]];
            const Word first = first_cell;
            const Word second = second_cell;
            const std::size_t rule = block.rule[i] + 4 * content(first, block.first_rank[i]) +
                                     content(second, block.second_rank[i]);
            // Within one cell the later store wins, and it carries both changes.
            second_cell = second + rules->second_change[rule];
            first_cell = first + rules->first_change[rule];
            return rules->event[rule];
        }
    };

    explicit CountLayout(const AttemptPlan& plan) : cells_(plan.cells) {
        std::size_t rule = 0;
        for (const auto& kind : plan.kinds) {
            for (std::size_t pair = 0; pair < pair_count; ++pair, ++rule) {
                const ContentPair before = pair_at(pair);
                const ContentPair after = kind.outcome[pair];
                const Word second = boundaries_of(before[1]) - boundaries_of(after[1]);
                const Word first = boundaries_of(before[0]) - boundaries_of(after[0]);
                rules_.first_change[rule] = kind.route == 0 ? first + second : first;
                rules_.second_change[rule] = second;
                rules_.event[rule] = after == before ? 0 : 1;
            }
        }
    }

    View view() { return {cells_.data(), &rules_}; }

    void set_state(std::span<const Count> state) {
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            cells_[cell] = guards;
            for (Content species = 0; species < species_count; ++species) {
                const auto count = static_cast<Word>(state[cell * species_count + species]);
                cells_[cell] -= count * boundaries_of(species);
            }
        }
    }

    void snapshot(std::span<Count> state) const {
        constexpr Word mask = (Word{1} << width) - 1;
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
            const Word boundaries = guards - cells_[cell];
            const Word counts = boundaries - (boundaries << width);
            for (std::size_t species = 0; species < species_count; ++species) {
                state[cell * species_count + species] =
                    static_cast<Count>(counts >> species * width & mask);
            }
        }
    }

    void save(ByteWriter& out) const { out.put_all<Word>(cells_); }
    void load(ByteReader& in) { in.get_all<Word>(cells_); }

private:
    /// The boundaries that one individual raises by one.
    static constexpr Word boundaries_of(Content content) {
        return ones >> content * width << content * width;
    }

    [[gnu::always_inline]] static std::uint32_t content(Word cell, std::uint32_t rank) {
        Word passed = (cell + rank * ones) & guards;
        if constexpr (sizeof(Word) > sizeof(std::uint64_t)) {
            passed |= passed >> 64;  // the three guard bits stay apart
        }
        return static_cast<std::uint32_t>(__builtin_popcountll(static_cast<std::uint64_t>(passed)));
    }

    std::vector<Word> cells_;
    Rules rules_;
};

}  // namespace rpswave
