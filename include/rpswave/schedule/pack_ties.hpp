#pragma once

#include <optional>

#include "rpswave/schedule/bin_tie_meter.hpp"
#include "rpswave/schedule/tie_meter.hpp"

namespace rpswave {

/// All that a pack in a steady state measures of its own ties.
class PackTies {
public:
    /// Only a pack that `sees_cells` can measure the ties of its spectrum.
    PackTies(const System& system, std::size_t samples, std::uint32_t lanes, bool sees_cells);

    void restart();
    /// A sample comes either as a census, or as counts [cell][species][lane] in parts, in order.
    void take(std::size_t sample, const LaneCensus& census);
    void take(std::size_t sample, std::size_t first_cell, std::span<const Count> counts);

    /// For a pack that has ended. Unless it `counts`, this only makes the sums exist.
    void add_to(PointSums& sums, bool counts) const;

    std::size_t saved_bytes() const { return of_bins_ ? of_bins_->saved_bytes() : 0; }
    void save(ByteWriter& out) const;
    void load(ByteReader& in, std::size_t taken);

private:
    std::size_t cells_;
    LaneCensus census_;
    TieMeter of_series_;
    std::optional<BinTieMeter> of_bins_;
};

}  // namespace rpswave
