#pragma once

#include "rpswave/measure/contrast.hpp"

namespace rpswave {

/// The highest P(0, ω) over P(0, 0), from the autocovariances of each species' total about the
/// ensemble's mean. A periodogram would not do, as its window and its record's mean distort both.
class TemporalContrast {
public:
    explicit TemporalContrast(const Measurement& measurement);

    const Schema& schema() const { return means_.schema(); }
    void add(const Census& census, Tally& tally);
    void report(const PointSums& sums, Row& row) const;

private:
    struct Tools {
        LagProducts::Transform transform;
        LagProducts products;
    };

    Measurement measurement_;
    std::size_t lags_;
    /// For each species: the record's mean m, and m². Then for each lag, with y the total less m:
    /// the mean of y y′ + m (y + y′) over the pairs of times, and that of y + y′.
    GroupedMeans means_;
    std::optional<Tools> tools_;
    std::vector<double> terms_, deviations_;
};

}  // namespace rpswave
