#include "rpswave/model/system.hpp"

#include <algorithm>
#include <utility>

namespace rpswave {

bool System::can_reappear(Content of_species) const {
    return std::ranges::any_of(reactions, [&](const Reaction& reaction) {
        return reaction.leaves(of_species) > 0 && reaction.takes(of_species) == 0;
    });
}

bool System::conserves(std::size_t of_species) const {
    return std::ranges::all_of(reactions, [&](const Reaction& reaction) {
        return reaction.gain(static_cast<Content>(of_species)) == 0;
    });
}

Prospects System::prospects_of(const std::array<double, content_count>& totals) const {
    Prospects prospects;
    for (bool has_grown = true; std::exchange(has_grown, false);) {
        for (const Reaction& reaction : reactions) {
            const auto is_supplied = [&](Content content) {
                return prospects.can_rise[content] ||
                       totals[content] + 0.5 >= reaction.takes(content);
            };
            const bool has_room = reaction.reach == Reach::edge
                                      ? lattice.side > 1
                                      : std::cmp_less_equal(reaction.slots(), capacity);
            if (!has_room ||
                !std::all_of(reaction.before.begin(), reaction.before.begin() + reaction.slots(),
                             is_supplied)) {
                continue;
            }
            for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
                const Content taken = reaction.before[slot];
                const Content made = reaction.after[slot];
                prospects.can_fall[taken] |= reaction.gain(taken) < 0;
                if (reaction.gain(made) > 0) {
                    has_grown |= !std::exchange(prospects.can_rise[made], true);
                }
            }
        }
    }
    return prospects;
}

bool System::is_frozen(const Count* state, std::size_t stride) const {
    const auto counts_in = [&](std::size_t cell) {
        std::array<Count, content_count> counts{};
        counts[vacancy] = capacity;
        for (std::size_t i = 0; i < species; ++i) {
            counts[i] = state[(cell * species + i) * stride];
            counts[vacancy] -= counts[i];
        }
        return counts;
    };
    for (std::size_t cell = 0; cell < lattice.cells(); ++cell) {
        const auto here = counts_in(cell);
        for (std::size_t route = 0; route <= lattice.edges_per_cell(); ++route) {
            const auto there = route == 0 ? here : counts_in(lattice.next(cell, route - 1));
            for (const Reaction& reaction : reactions) {
                bool can_fire = (reaction.reach == Reach::edge) == (route > 0);
                for (std::size_t slot = 0; can_fire && slot < reaction.slots(); ++slot) {
                    can_fire = (slot == 0 ? here : there)[reaction.before[slot]] >
                               reaction.like_before(slot);
                }
                if (can_fire) {
                    return false;
                }
            }
        }
    }
    return true;
}

}  // namespace rpswave
