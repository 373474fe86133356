#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/means.hpp"

namespace rpswave {

/// The events, and each species' density and variance.
class MomentsObservable final : public Observable {
public:
    explicit MomentsObservable(const Measurement& measurement)
        : fixed_point_(measurement.system.rates.fixed_point()) {}

    std::vector<Schema> schemas() const override;
    void add(Record& record, PointSums& sums) override;

    double realisations(const PointSums& sums) const;
    double events(const PointSums& sums) const;
    std::vector<Estimate> densities(const PointSums& sums) const;

    /// Of each species, and then their mean.
    std::vector<Estimate> variances(const PointSums& sums) const {
        return variance_.estimates(sums);
    }

private:
    double fixed_point_;
    Schema events_{"events", 1, {1}, {0}};
    Means density_{"density", {species_count}};
    Means variance_{"variance", {species_count + 1}};
};

}  // namespace rpswave
