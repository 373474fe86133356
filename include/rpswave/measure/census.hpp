// Two numbers for each species in each snapshot, which several observables need.
#pragma once

#include "rpswave/measure/snapshots.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

class Census {
public:
    static std::size_t series_count(const System& system) { return 2 * system.species; }
    static void take(const System& system, const SnapshotBlock& block, Series series);

    /// The same from sums that an engine has made, for one species at one time.
    static void put(std::size_t species, std::size_t sample, double total, double spread,
                    Series series) {
        *series.at(2 * species, {sample, nullptr}) = total;
        *series.at(2 * species + 1, {sample, nullptr}) = spread;
    }

    Census(const System& system, Series series)
        : cells_(static_cast<double>(system.lattice.cells())), series_(series) {}

    /// The individuals on the whole lattice.
    std::span<const double> totals(std::size_t species) const { return series_[2 * species]; }
    /// Σ over cells of (count − the snapshot's mean count)².
    std::span<const double> spreads(std::size_t species) const { return series_[2 * species + 1]; }
    /// Of a cell's count, over all cells and times.
    double mean(std::size_t species) const;
    double variance(std::size_t species) const;

private:
    double cells_;
    Series series_;
};

}  // namespace rpswave
