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

Demands demands_of(const System& system, Reach reach) {
    Demands demands;
    for (const auto& [its_reach, before, after, rate] : system.reactions) {
        if (its_reach != reach) {
            continue;
        }
        if (reach == Reach::slot) {
            for (Content other = 0; other < content_count; ++other) {
                if (other < system.species || other == vacancy) {
                    demands[pair_index({before[0], other})].push_back({rate, {after[0], other}});
                }
            }
        } else if (reach == Reach::cell && before[0] != before[1]) {
            // The two slots are met in either order.
            demands[pair_index({before[0], before[1]})].push_back({rate / 2, {after[0], after[1]}});
            demands[pair_index({before[1], before[0]})].push_back({rate / 2, {after[1], after[0]}});
        } else {
            demands[pair_index({before[0], before[1]})].push_back({rate, {after[0], after[1]}});
        }
    }
    return demands;
}

AttemptKind triple_kind(const Reaction& reaction) {
    // Three different contents come in six orders, two alike in three, and three alike in one.
    constexpr std::array orders{6, 3, 0, 1};
    AttemptKind kind = AttemptKind::idle();
    const int like_pairs = reaction.like_before(1) + reaction.like_before(2);
    kind.rate = reaction.rate / orders.at(static_cast<std::size_t>(like_pairs));
    kind.triple = reaction;
    return kind;
}

std::vector<double> rates_of_kinds(const std::vector<AttemptKind>& kinds) {
    std::vector<double> rates(kinds.size());
    std::ranges::transform(kinds, rates.begin(), &AttemptKind::rate);
    return rates;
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
    std::vector<AttemptKind> kinds;
    pack(demands_of(system, Reach::cell), 0, fewest, kinds);
    for (AttemptKind& kind : kinds) {
        for (Content content = 0; content < content_count; ++content) {
            const ContentPair like{content, content};
            kind.needs_distinct = kind.needs_distinct || kind.outcome[pair_index(like)] != like;
        }
    }
    pack(demands_of(system, Reach::slot), 0, fewest, kinds);
    for (const Reaction& reaction : system.reactions) {
        if (reaction.reach == Reach::triple) {
            kinds.push_back(triple_kind(reaction));
        }
    }
    for (std::size_t axis = 0; axis < system.lattice.edges_per_cell(); ++axis) {
        pack(demands_of(system, Reach::edge), axis + 1, fewest, kinds);
    }
    return kinds;
}

KindBins::KindBins(const std::vector<AttemptKind>& kinds, double bins)
    : KindBins(rates_of_kinds(kinds), bins) {}

KindBins::KindBins(const std::vector<double>& rates, double bins) {
    for (const double each : rates) {
        rate += each;
    }
    double used = 0;
    for (std::uint32_t kind = 0; kind < rates.size(); ++kind) {
        // One bin is kept spare, so that the fractions always have room.
        const double share = rates[kind] / rate * (bins - 1);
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
