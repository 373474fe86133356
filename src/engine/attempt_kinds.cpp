#include "rpswave/engine/attempt_kinds.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/random/stream.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

struct Demand {
    double rate;
    ContentPair outcome;
};

/// For each ordered pair of contents, the changes that it must undergo and how often.
using Demands = std::array<std::vector<Demand>, pair_count>;

Demands demands_of(const std::vector<Reaction>& table, Reach reach) {
    Demands demands;
    for (const auto& [its_reach, before, after, rate] : table) {
        if (its_reach != reach) {
            continue;
        }
        if (reach == Reach::slot) {
            for (Content other = 0; other < content_count; ++other) {
                demands[pair_index({before[0], other})].push_back({rate, {after[0], other}});
            }
        } else if (reach == Reach::cell) {
            // The two slots are met in either order.
            demands[pair_index(before)].push_back({rate / 2, after});
            demands[pair_index({before[1], before[0]})].push_back({rate / 2, {after[1], after[0]}});
        } else {
            demands[pair_index(before)].push_back({rate, after});
        }
    }
    return demands;
}

/// Moves a rate that every list has to the end of each.
void bring_common_rate_last(Demands& demands) {
    const auto some = std::ranges::find_if(demands, [](const auto& list) { return !list.empty(); });
    for (const Demand& candidate : some == demands.end() ? std::vector<Demand>{} : *some) {
        const auto find_in = [&](auto& list) {
            return std::ranges::find(list, candidate.rate, &Demand::rate);
        };
        if (std::ranges::all_of(
                demands, [&](auto& list) { return list.empty() || find_in(list) != list.end(); })) {
            for (auto& list : demands) {
                if (!list.empty()) {
                    std::rotate(find_in(list), find_in(list) + 1, list.end());
                }
            }
            return;
        }
    }
}

/// Serves the smallest demands first, so that a tiny rate is not lost beside a large one.
void pack(Demands demands, std::size_t route, bool fewest, std::vector<AttemptKind>& kinds) {
    for (auto& list : demands) {
        std::stable_sort(list.begin(), list.end(),
                         [](const Demand& a, const Demand& b) { return a.rate > b.rate; });
    }
    if (fewest) {
        bring_common_rate_last(demands);
    }
    while (true) {
        AttemptKind kind = AttemptKind::idle();
        kind.route = route;
        kind.rate = infinity;
        for (const auto& list : demands) {
            kind.rate = list.empty() ? kind.rate : std::min(kind.rate, list.back().rate);
        }
        if (kind.rate == infinity) {
            return;
        }
        for (std::size_t pair = 0; pair < pair_count; ++pair) {
            if (auto& list = demands[pair]; !list.empty()) {
                kind.outcome[pair] = list.back().outcome;
                list.back().rate -= kind.rate;
                if (list.back().rate <= 0) {
                    list.pop_back();
                }
            }
        }
        kinds.push_back(kind);
    }
}

}  // namespace

AttemptKind AttemptKind::idle() {
    AttemptKind kind;
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
        kind.outcome[pair] = pair_at(pair);
    }
    return kind;
}

std::vector<AttemptKind> attempt_kinds(const System& system, bool fewest) {
    const auto table = reaction_table(system.rates);
    std::vector<AttemptKind> kinds;
    pack(demands_of(table, Reach::cell), 0, fewest, kinds);
    pack(demands_of(table, Reach::slot), 0, fewest, kinds);
    for (std::size_t axis = 0; axis < system.lattice.edges_per_cell(); ++axis) {
        pack(demands_of(table, Reach::edge), axis + 1, fewest, kinds);
    }
    return kinds;
}

KindBins::KindBins(const std::vector<AttemptKind>& kinds, double bins) {
    for (const auto& kind : kinds) {
        rate += kind.rate;
    }
    double used = 0;
    for (std::uint32_t kind = 0; kind < kinds.size(); ++kind) {
        // One bin is kept spare, so that the fractions always have room.
        const double share = kinds[kind].rate / rate * (bins - 1);
        ends.push_back(used += std::floor(share));
        fractions.push_back({share - std::floor(share), kind});
    }
    for (auto& fraction : fractions) {
        fraction.share /= bins - used;
    }
    std::stable_sort(fractions.begin(), fractions.end(),
                     [](const Fraction& a, const Fraction& b) { return a.share < b.share; });
}

std::uint32_t KindBins::remainder_kind(std::uint64_t bits) const {
    double target = unit_interval(bits);
    for (const auto& [share, kind] : fractions) {
        if (target < share) {
            return kind;
        }
        target -= share;
    }
    return static_cast<std::uint32_t>(fractions.size());
}

double attempt_rate(const System& system) {
    double rate = 0;
    for (const auto& kind : attempt_kinds(system)) {
        rate += kind.rate;
    }
    return rate;
}

}  // namespace rpswave
