#include "rpswave/measure/census.hpp"

#include "rpswave/measure/vector_loops.hpp"
#include "rpswave/support/numbers.hpp"
#include "rpswave/support/ordered_sum.hpp"

namespace rpswave {

void Census::take(const System& system, const SnapshotBlock& block, Series series) {
    for (std::size_t species = 0; species < system.species; ++species) {
        sum_and_spread(block.counts + species * block_times, system.lattice.cells(), system.species,
                       series.at(2 * species, block), series.at(2 * species + 1, block));
    }
}

double Census::mean(std::size_t species) const {
    const auto series = totals(species);
    return ordered_sum(series) / (cells_ * static_cast<double>(series.size()));
}

double Census::variance(std::size_t species) const {
    const auto within = spreads(species);
    const double centre = mean(species) * cells_;
    double between = 0;
    for (const double total : totals(species)) {
        between += square(total - centre);
    }
    return (ordered_sum(within) + between / cells_) / (cells_ * static_cast<double>(within.size()));
}

}  // namespace rpswave
