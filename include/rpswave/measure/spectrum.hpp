#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/means.hpp"

namespace rpswave {

/// The power in each bin. Neighbouring bins are correlated, so the peak band has its own sums.
class SpectrumObservable final : public Observable {
public:
    explicit SpectrumObservable(const Measurement& measurement);

    std::vector<Schema> schemas() const override;
    void add(Record& record, PointSums& sums) override;

    /// [species][shell][frequency]
    std::vector<Estimate> power(const PointSums& sums) const {
        return power_.estimates(sums, interval_);
    }
    Estimate band_power(const PointSums& sums) const;

private:
    double interval_;
    Band band_;
    Means power_, band_power_;
};

}  // namespace rpswave
