#pragma once

#include "rpswave/measure/contrast.hpp"

namespace rpswave {

/// The highest S(k) at k > 0, over S(0) about the ensemble's mean.
class SpatialContrast {
public:
    explicit SpatialContrast(const Measurement& measurement);

    const Schema& schema() const { return means_.schema(); }
    /// Each species in turn gives its S on the rings of `ring_radii`, about the record's mean, and
    /// then that mean in units of ξ.
    void take(std::span<const double> rings, double level);
    void add_to(Tally& tally);
    void report(const Measurement& measurement, const PointSums& sums, Row& row) const;

private:
    /// The rings at which each band begins, and then their number. Far rings are pooled, since S
    /// changes little between them and every band has 32 sums.
    std::vector<std::size_t> edges_;
    GroupedMeans means_;  ///< for each species: the mean, its square, and the bands
    std::vector<double> terms_;
};

}  // namespace rpswave
