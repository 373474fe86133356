#include "rpswave/schedule/pack_ties.hpp"

namespace rpswave {

PackTies::PackTies(const System& system, std::size_t samples, std::uint32_t lanes, bool sees_cells)
    : cells_(system.lattice.cells()),
      census_(system.species, lanes),
      of_series_(system, samples, lanes) {
    if (sees_cells) {
        of_bins_.emplace(system, samples, lanes);
    }
}

void PackTies::restart() {
    of_series_.restart();
    if (of_bins_) {
        of_bins_->restart();
    }
}

void PackTies::take(std::size_t sample, const LaneCensus& census) {
    if (of_series_.wants(sample)) {
        of_series_.take(sample, census);
    }
}

void PackTies::take(std::size_t sample, std::size_t first_cell, std::span<const Count> counts) {
    if (of_bins_) {
        of_bins_->take(sample, first_cell, counts);
    }
    if (!of_series_.wants(sample)) {
        return;
    }
    if (first_cell == 0) {
        census_.clear();
    }
    census_.add(counts);
    if (first_cell + counts.size() / census_.totals.size() == cells_) {
        of_series_.take(sample, census_);
    }
}

void PackTies::add_to(PointSums& sums, bool counts) const {
    // Ranks reduce their sums in order, so all must have the same ones.
    sums.at(of_series_.schema(Terms::counts));
    sums.at(of_series_.schema(Terms::products));
    if (of_bins_) {
        sums.at(of_bins_->schema());
    }
    if (counts) {
        of_series_.add_to(sums);
    }
    if (counts && of_bins_) {
        of_bins_->add_to(sums);
    }
}

void PackTies::save(ByteWriter& out) const {
    of_series_.save(out);
    if (of_bins_) {
        of_bins_->save(out);
    }
}

void PackTies::load(ByteReader& in, std::size_t taken) {
    of_series_.load(in);
    if (of_bins_) {
        of_bins_->load(in, taken);
    }
}

}  // namespace rpswave
