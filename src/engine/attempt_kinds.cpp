#include "rpswave/engine/attempt_kinds.hpp"

#include <algorithm>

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

/// Serves the smallest demands first, so that a tiny rate is not lost beside a large one.
void pack(Demands demands, std::size_t route, std::vector<AttemptKind>& kinds) {
    for (auto& list : demands) {
        std::stable_sort(list.begin(), list.end(),
                         [](const Demand& a, const Demand& b) { return a.rate > b.rate; });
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

std::vector<AttemptKind> attempt_kinds(const System& system) {
    const auto table = reaction_table(system.rates);
    std::vector<AttemptKind> kinds;
    pack(demands_of(table, Reach::cell), 0, kinds);
    pack(demands_of(table, Reach::slot), 0, kinds);
    for (std::size_t axis = 0; axis < system.lattice.edges_per_cell(); ++axis) {
        pack(demands_of(table, Reach::edge), axis + 1, kinds);
    }
    return kinds;
}

double attempt_rate(const System& system) {
    double rate = 0;
    for (const auto& kind : attempt_kinds(system)) {
        rate += kind.rate;
    }
    return rate;
}

}  // namespace rpswave
