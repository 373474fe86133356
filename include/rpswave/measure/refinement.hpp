#pragma once

#include <optional>

#include "rpswave/measure/mode_fit.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/measure/snapshot_drift.hpp"

namespace rpswave {

/// The modes by the refined estimator, and what it needs to be judged.
struct RefinedModes {
    ModeFit fit;
    ModeFit coarse_fit;  ///< with a cruder quadrature, to show the error of that
    double bias_share;   ///< of the difference between the two, that is left in `fit`
    double imbalance;    ///< of drift and noise, in standard errors; 0 in a steady state
};

/// Each mode's covariance with its own drift, and its noise. The drift of a state is known exactly,
/// so these carry none of the noise that drove the record; docs/mustar.md gives the method.
class Refinement final : public Observable {
public:
    explicit Refinement(const Measurement& measurement);

    std::vector<Schema> schemas() const override { return {lags_.schema()}; }
    void add(Record& record, PointSums& sums) override;

    /// Nothing unless these sums have the very realisations of the plain autocovariances.
    std::optional<RefinedModes> refine(const PointSums& sums, const Resamples& plain) const;

private:
    struct Tools {
        SnapshotDrift drift;
        ModeProbe probe;
        LagProducts products;
    };

    System system_;
    LagLayout layout_;
    double interval_;
    GroupedMeans lags_;  ///< as `LagLayout` describes, and then the two noises
    std::optional<Tools> tools_;
};

}  // namespace rpswave
