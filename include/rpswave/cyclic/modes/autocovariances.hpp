#pragma once

#include "rpswave/cyclic/modes/lag_sums.hpp"

namespace rpswave {

/// The autocovariances of the total and cyclic modes, to which the modes are fitted.
class Autocovariances final : public Observable {
public:
    explicit Autocovariances(const Measurement& measurement)
        : lags_("autocovariances", measurement) {}

    std::vector<Schema> schemas() const override { return lags_.schemas(); }
    void add(Record& record, PointSums& sums) override {
        lags_.add(record, record.amplitudes(), lags_.layout().width(), {}, 1, sums);
    }

    LagMeans resample(const PointSums& sums) const { return lags_.resample(sums); }

private:
    LagSums lags_;
};

}  // namespace rpswave
