#include "rpswave/measure/spatial_contrast.hpp"

#include <algorithm>

#include "rpswave/measure/later_sums.hpp"
#include "rpswave/measure/structure_sums.hpp"
#include "rpswave/stats/highest_ratio.hpp"
#include "rpswave/support/ordered_sum.hpp"

namespace rpswave {
namespace {

std::vector<std::size_t> band_edges(std::size_t rings) {
    constexpr std::size_t rings_to_a_band_width = 32;
    std::vector<std::size_t> edges{0};
    while (edges.back() < rings) {
        edges.push_back(std::min(
            rings, edges.back() + std::max<std::size_t>(1, edges.back() / rings_to_a_band_width)));
    }
    return edges;
}

}  // namespace

SpatialContrast::SpatialContrast(const Measurement& measurement)
    : edges_(band_edges(ring_radii(measurement.system.lattice).size())),
      means_("spatial_contrast", measurement.system.species * (edges_.size() + 1)) {}

void SpatialContrast::take(std::span<const double> rings, double level) {
    terms_.insert(terms_.end(), {level, square(level)});
    for (std::size_t band = 0; band + 1 < edges_.size(); ++band) {
        const auto pooled = rings.subspan(edges_[band], edges_[band + 1] - edges_[band]);
        terms_.push_back(ordered_sum(pooled) / static_cast<double>(pooled.size()));
    }
}

void SpatialContrast::add_to(Tally& tally) {
    tally.add(means_, terms_);
    terms_.clear();
}

void SpatialContrast::report(const Measurement& measurement, const PointSums& sums,
                             Row& row) const {
    const Resamples means = means_.resample(sums);
    const double count = means.realisations;
    if (count == 0 || gained_too_few(measurement, sums, row, count)) {
        return;
    }
    for (std::size_t species = 0; species < measurement.system.species; ++species) {
        const Resamples bands = means.derived([&](const std::vector<double>& terms) {
            const auto own =
                std::span(terms).subspan(species * (edges_.size() + 1), edges_.size() + 1);
            std::vector<double> structure(own.begin() + 2, own.end());
            structure[0] += std::max(0.0, own[1] - square(own[0])) * count / (count - 1);
            return structure;
        });
        put_contrast("spatial_contrast", measurement, species, highest_ratio(bands, 1), row);
    }
}

}  // namespace rpswave
