#pragma once

#include <span>
#include <vector>

#include "rpswave/model/system.hpp"
#include "rpswave/stats/named_sums.hpp"

namespace rpswave {

/// Lets one pack in a steady state measure the ties of its spectrum. Lanes that change at the same
/// moments have power in the same bins, even where their densities and variances owe nothing to
/// each other. The square of a Fourier amplitude scatters as its power does, but has no mean. So
/// the lanes' sum of it, against what independent lanes would give, is the bin's inflation.
class BinTieMeter {
public:
    BinTieMeter(const System& system, std::size_t samples, std::uint32_t lanes);

    void restart() { sums_.clear(); }
    /// Takes the counts [cell][species][lane] from a cell on. Samples come in turn.
    void take(std::size_t sample, std::size_t first_cell, std::span<const Count> counts);

    /// For a pack that has ended.
    void add_to(PointSums& sums) const;
    Schema schema() const;

    std::size_t saved_bytes() const { return sums_.size() * sizeof(Count); }
    void save(ByteWriter& out) const { out.put_all<Count>(sums_); }
    void load(ByteReader& in, std::size_t taken);

private:
    /// As [sample][lane].
    std::vector<Count> series_of(std::size_t stretch, std::size_t species) const;

    std::size_t species_, lanes_, cells_, samples_;
    // A few stretches of cells are watched. The fewer its cells, the more plainly each shows a tie.
    std::size_t stretch_cells_, stretches_;
    std::vector<Count> sums_;  ///< [sample][stretch][species][lane]
};

}  // namespace rpswave
