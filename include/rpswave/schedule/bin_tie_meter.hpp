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
    /// Takes the next counts [cell][species][lane].
    void take(std::span<const Count> counts);

    /// For a pack that has ended.
    void add_to(PointSums& sums) const;
    Schema schema() const;

    std::size_t saved_bytes() const { return sums_.size() * sizeof(Count); }
    void save(ByteWriter& out) const { out.put_all<Count>(sums_); }
    void load(ByteReader& in, std::size_t taken);

private:
    /// The sum of the stretches, each with the sign that a Walsh function gives it, as
    /// [sample][lane].
    std::vector<Count> mode_of(std::size_t species, std::size_t mode) const;

    std::size_t species_, lanes_, cells_, samples_;
    std::size_t stretches_;    ///< of cells, into which the lattice is cut
    std::vector<Count> sums_;  ///< [sample][stretch][species][lane]
};

}  // namespace rpswave
