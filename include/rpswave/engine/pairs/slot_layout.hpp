#pragma once

#include <algorithm>
#include <span>

#include "rpswave/engine/pairs/attempt_block.hpp"
#include "rpswave/support/bytes.hpp"

namespace rpswave {

/// The lattice as one byte to a slot: the fastest layout while it fits in the cache.
class SlotLayout {
public:
    using Field = std::uint16_t;

    static constexpr bool by_slot = true;
    static constexpr std::uint32_t rules_per_kind = pair_count;

    /// Not a character type, so that the compiler knows a store cannot change anything else.
    enum class Slot : std::uint8_t {};

    /// `apply` returns a score. The scores of up to a block, summed and shifted by this, count
    /// its real events.
    static constexpr int event_shift = 20;

    struct View {
        Slot* slots;
        const std::uint32_t* rules;

        [[gnu::always_inline]] std::uint32_t apply(const AttemptBlock& block, std::size_t i) const {
            std::size_t first = block.first[i];
            std::size_t second = block.second[i];
            const std::uint32_t rule =
                rules[block.rule[i] +
                      std::uint32_t{content_count} * static_cast<std::uint32_t>(slots[first]) +
                      static_cast<std::uint32_t>(slots[second])];
            // Hides that the addresses repeat, or GCC spends two instructions on keeping them.
            asm("" : "+r"(first), "+r"(second));
            // In this order a mutation survives when both are the same slot.
            slots[second] = static_cast<Slot>(static_cast<std::uint8_t>(rule));
            slots[first] = static_cast<Slot>(static_cast<std::uint8_t>(rule >> 8));
            return rule;
        }
    };

    SlotLayout(const AttemptPlan& plan, std::size_t species)
        : capacity_(plan.capacity),
          species_(species),
          slots_(capacity_ * plan.cells + padding),
          rules_(plan.kinds.size() * rules_per_kind) {
        for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
            const ContentPair before = pair_at(rule % pair_count);
            const ContentPair after = plan.kinds[rule / pair_count].outcome[rule % pair_count];
            // A vacancy's rules come last, and replace those of the unused content with its byte.
            rules_[rule / pair_count * pair_count +
                   pair_index({byte_of(before[0]), byte_of(before[1])})] =
                byte_of(after[1]) | std::uint32_t{byte_of(after[0])} << 8 |
                (after == before ? 0U : 1U << event_shift);
        }
    }

    View view() { return {slots_.data(), rules_.data()}; }

    void set_state(std::span<const Count> state) {
        for (std::size_t cell = 0; cell < state.size() / species_; ++cell) {
            Slot* next = &slots_[cell * capacity_];
            std::fill_n(next, capacity_, Slot{byte_of(vacancy)});
            for (Content species = 0; species < static_cast<Content>(species_); ++species) {
                next = std::fill_n(next, state[cell * species_ + species], Slot{species});
            }
        }
    }

    void snapshot(std::span<Count> state) const;

    void save(ByteWriter& out) const { out.put_all(std::span(slots_).first(used())); }
    void load(ByteReader& in) { in.get_all(std::span(slots_).first(used())); }

private:
    static constexpr std::size_t padding = 256;  ///< `snapshot` reads whole vectors

    std::size_t used() const { return slots_.size() - padding; }

    /// In saved state, a vacancy is the number after the last species.
    Content byte_of(Content content) const {
        return static_cast<Content>(place_of(content, species_ + 1));
    }

    std::size_t capacity_, species_;
    std::vector<Slot> slots_;
    std::vector<std::uint32_t> rules_;
};

}  // namespace rpswave
