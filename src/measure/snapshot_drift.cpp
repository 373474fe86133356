#include "rpswave/measure/snapshot_drift.hpp"

#include <algorithm>

#include "rpswave/measure/vector_loops.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {

SnapshotDrift::SnapshotDrift(const System& system)
    : system_(system),
      here_(content_count * system.lattice.cells()),
      there_(here_.size()),
      flux_(system.state_size()),
      noise_(2 * system.lattice.cells()) {
    for (const auto& [reach, before, after, rate] : reaction_table(system.rates)) {
        const bool across = reach == Reach::edge;
        std::array<double, content_count> jump{};
        for (std::size_t slot = 0; slot < (across ? 1U : 2U); ++slot) {
            ++jump[after[slot]];
            --jump[before[slot]];
        }
        const double total = jump[0] + jump[1] + jump[2];
        const double cyclic =
            square(jump[0] - (jump[1] + jump[2]) / 2) + 0.75 * square(jump[2] - jump[1]);
        // A reaction of one slot happens whatever the second holds.
        for (Content second = 0; second < content_count; ++second) {
            if (reach != Reach::slot && second != before[1]) {
                continue;
            }
            const ContentPair pair = across || before[0] <= second ? ContentPair{before[0], second}
                                                                   : ContentPair{second, before[0]};
            auto& terms = across ? across_ : local_;
            const auto found = std::ranges::find(terms, pair, &Term::pair);
            Term& term = found != terms.end() ? *found : terms.emplace_back(Term{pair});
            const double weight = rate / system.capacity;
            for (std::size_t species = 0; species < species_count; ++species) {
                term.drift[species] += weight * jump[species];
            }
            term.noise = {term.noise[0] + weight * square(total), term.noise[1] + weight * cyclic};
        }
    }
}

std::array<double, 2> SnapshotDrift::operator()(std::span<const double> counts,
                                                std::span<double> drift) {
    const Lattice& lattice = system_.lattice;
    const std::size_t cells = lattice.cells();
    add_vacancies(counts, system_.capacity, here_);
    sum_terms(local_, here_, here_, drift, noise_);
    for (std::size_t axis = 0; axis < lattice.edges_per_cell(); ++axis) {
        // The next cells along an axis are each run of the plane, turned by one step.
        const std::size_t step = axis == 0 ? 1 : lattice.side;
        const std::size_t run = step * lattice.side;
        for (std::size_t first = 0; first < here_.size(); first += run) {
            const double* from = &here_[first];
            std::rotate_copy(from, from + step, from + run, &there_[first]);
        }
        sum_terms(across_, here_, there_, flux_, {});
        add_flux(flux_, step, run, drift);
    }
    // Moves between cells leave the sums over the lattice as they are.
    return {sum_in_lanes(std::span(noise_).first(cells)),
            sum_in_lanes(std::span(noise_).last(cells))};
}

}  // namespace rpswave
