#include "rpswave/engine/circuit/intervals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace rpswave {
namespace {

/// The reactions of one reach. All its patterns start at the same place, as no slots can be two.
struct Zone {
    Reach reach;
    std::map<Contents, std::map<Contents, double>> patterns{};  ///< the rate of each outcome

    double width() const {
        double widest = 0;
        for (const auto& [before, outcomes] : patterns) {
            double sum = 0;
            for (const auto& [after, rate] : outcomes) {
                sum += rate;
            }
            widest = std::max(widest, sum);
        }
        return widest;
    }
};

/// How often a step must try a reaction, so that it has its propensity.
double rate_of_tries(const Reaction& reaction, const System& system) {
    if (reaction.reach == Reach::edge) {
        // A step sees only one of its cell's edges.
        return reaction.rate * static_cast<double>(system.lattice.edges_per_cell());
    }
    // A propensity has N for each further slot, and a step draws it from those that are left.
    const double capacity = system.capacity;
    double rate = reaction.rate;
    for (std::size_t drawn = 1; drawn < reaction.slots(); ++drawn) {
        rate *= std::max(0.0, capacity - static_cast<double>(drawn)) / capacity;
    }
    return rate;
}

/// A cell's slots may come in any order, and each pattern takes an equal share of the rate.
void add_in_every_order(const Reaction& reaction, double rate, Zone& zone) {
    std::vector<std::size_t> order(reaction.slots());
    std::iota(order.begin(), order.end(), 0);
    std::map<Contents, Contents> outcomes;
    do {
        Contents before{};
        Contents after{};
        for (std::size_t slot = 0; slot < order.size(); ++slot) {
            before[slot] = reaction.before[order[slot]];
            after[slot] = reaction.after[order[slot]];
        }
        outcomes.emplace(before, after);
    } while (reaction.reach != Reach::edge && std::ranges::next_permutation(order).found);
    for (const auto& [before, after] : outcomes) {
        zone.patterns[before][after] += rate / static_cast<double>(outcomes.size());
    }
}

/// The narrowest comes first.
std::vector<Zone> zones_of(const System& system) {
    std::vector<Zone> zones{{Reach::slot}, {Reach::cell}, {Reach::triple}, {Reach::edge}};
    for (const Reaction& reaction : system.reactions) {
        if (const double rate = rate_of_tries(reaction, system); rate > 0) {
            add_in_every_order(reaction, rate, zones.at(static_cast<std::size_t>(reaction.reach)));
        }
    }
    std::ranges::stable_sort(zones, {}, &Zone::width);
    return zones;
}

}  // namespace

IntervalTable::IntervalTable(const System& system) {
    const std::vector<Zone> zones = zones_of(system);
    for (const Zone& zone : zones) {
        step_rate += zone.width();
    }
    // Rounding leaves the last end about this near to 1. The widest intervals come last, and absorb
    // it.
    constexpr Threshold rounding = certain >> 50;
    std::set<Threshold> ends;
    Threshold start = 0;
    for (const Zone& zone : zones) {
        Threshold end = start;
        for (const auto& [before, outcomes] : zone.patterns) {
            std::set<std::pair<double, Contents>> by_rate;
            for (const auto& [after, rate] : outcomes) {
                by_rate.emplace(rate, after);
            }
            Threshold low = start;
            for (const auto& [rate, after] : by_rate) {
                const Threshold reached =
                    low + static_cast<Threshold>(std::ldexp(rate / step_rate, 64 + rank_bits));
                const Threshold high = reached + rounding > certain ? certain : reached;
                if (high > low) {
                    intervals.push_back({{zone.reach, before, after, rate}, low, high});
                    ends.insert(high);
                }
                low = high;
            }
            end = std::max(end, low);
        }
        start = end;
    }
    ends.erase(certain);
    thresholds.assign(ends.begin(), ends.end());
}

bool IntervalTable::has(Reach reach) const {
    return std::ranges::any_of(intervals,
                               [&](const Interval& of) { return of.reaction.reach == reach; });
}

}  // namespace rpswave
