#pragma once

#include <optional>

#include "rpswave/cyclic/modes/lag_sums.hpp"
#include "rpswave/cyclic/modes/snapshot_drift.hpp"

namespace rpswave {

/// Each mode's covariance with its own drift, and its noise. The drift of a state is known exactly,
/// so these carry none of the noise that drove the record; docs/mustar.md gives the method.
class Refinement final : public Observable {
public:
    explicit Refinement(const Measurement& measurement);

    std::vector<Schema> schemas() const override { return lags_.schemas(); }
    void add(Record& record, PointSums& sums) override;

    /// Per interval. The near array ends with the noises of the total and the cyclic mode.
    LagMeans resample(const PointSums& sums) const { return lags_.resample(sums); }

    /// How far drift and noise are from the balance of a steady state, in standard errors.
    double imbalance(const LagMeans& means) const;

private:
    struct Tools {
        SnapshotDrift drift;
        ModeProbe probe;
    };

    System system_;
    double interval_;
    LagSums lags_;
    std::optional<Tools> tools_;
};

}  // namespace rpswave
