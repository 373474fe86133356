#include "rpswave/cyclic/modes/snapshot_drift.hpp"

#include <algorithm>

#include "rpswave/measure/vector_loops.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {

namespace {

template <class Entry>
Entry& entry_for(ContentPair pair, std::vector<Entry>& entries) {
    const auto found = std::ranges::find(entries, pair, &Entry::pair);
    return found != entries.end() ? *found : entries.emplace_back(Entry{pair});
}

}  // namespace

SnapshotDrift::SnapshotDrift(const System& system)
    : system_(system),
      vacancies_(system.lattice.cells()),
      neighbours_(content_count * system.lattice.cells()),
      noise_(2 * system.lattice.cells()) {
    for (const Reaction& reaction : reaction_table(system.rates)) {
        reaction.reach == Reach::edge ? add_across(reaction) : add_local(reaction);
    }
}

void SnapshotDrift::add_local(const Reaction& reaction) {
    const auto& [reach, before, after, rate] = reaction;
    std::array<double, content_count> jump{};
    for (std::size_t slot = 0; slot < 2; ++slot) {
        ++jump[after[slot]];
        --jump[before[slot]];
    }
    const double total = jump[0] + jump[1] + jump[2];
    const double cyclic =
        square(jump[0] - (jump[1] + jump[2]) / 2) + 0.75 * square(jump[2] - jump[1]);
    const double weight = rate / system_.capacity;
    // A reaction of one slot happens whatever the second holds.
    for (Content second = 0; second < content_count; ++second) {
        if (reach != Reach::slot && second != before[1]) {
            continue;
        }
        Term& term =
            entry_for({std::min(before[0], second), std::max(before[0], second)}, terms_.local);
        for (std::size_t species = 0; species < species_count; ++species) {
            term.drift[species] += weight * jump[species];
        }
        term.noise = {term.noise[0] + weight * square(total), term.noise[1] + weight * cyclic};
    }
}

void SnapshotDrift::add_across(const Reaction& reaction) {
    const auto& [reach, before, after, rate] = reaction;
    const double weight = rate / system_.capacity;
    // The table is the same from either end of an edge, so one end serves for every neighbour.
    if (after[0] != vacancy) {
        entry_for(before, terms_.across[after[0]]).weight += weight;
    }
    if (before[0] != vacancy) {
        entry_for(before, terms_.across[before[0]]).weight -= weight;
    }
}

std::array<double, 2> SnapshotDrift::operator()(std::span<const double> counts,
                                                std::span<double> drift) {
    const std::size_t cells = system_.lattice.cells();
    count_vacancies(counts, system_.capacity, vacancies_);
    const ContentPlanes planes{counts.data(), &counts[cells], &counts[2 * cells],
                               vacancies_.data()};
    sum_neighbours(system_.lattice, planes, neighbours_);
    sum_terms(terms_, planes, neighbours_, drift, noise_);
    // Moves between cells leave the sums over the lattice as they are.
    return {sum_in_lanes(std::span(noise_).first(cells)),
            sum_in_lanes(std::span(noise_).last(cells))};
}

}  // namespace rpswave
