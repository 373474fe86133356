// The ensemble's sums of covariances between mode amplitudes, at the near and the far lags.
#pragma once

#include <optional>

#include "rpswave/cyclic/modes/lag_layout.hpp"
#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Means of arrays that `LagLayout` describes. Releases before 1.2.0 kept no far lags.
struct LagMeans {
    Resamples near, far;

    bool lacks_far_lags() const { return far.realisations < near.realisations; }
};

/// The plain sums are each mode's autocovariance. The others are its covariance with its own drift,
/// and its noise. The drift of a state is known exactly, so those carry none of the noise that
/// drove the record. docs/mustar.md gives the method.
class LagSums {
public:
    explicit LagSums(const Measurement& measurement);

    /// Plain near and far, and then drift near and far.
    std::vector<Schema> schemas() const;
    const LagLayout& layout() const { return layouts_[0]; }

    /// The series are those of a `ModeProbe`.
    void add(Series series, Tally& tally);
    /// For a realisation that has no fluctuations at all.
    void add_zeros(Tally& tally) const;

    LagMeans plain(const PointSums& sums) const {
        return {sums_[0].resample(sums), sums_[1].resample(sums)};
    }
    /// Per interval. The near array ends with the noises of the total and the cyclic mode.
    LagMeans drift(const PointSums& sums) const {
        return {sums_[2].resample(sums), sums_[3].resample(sums)};
    }
    /// How far drift and noise are from the balance of a steady state, in standard errors.
    double imbalance(const LagMeans& drift) const;

private:
    struct Tools {
        LagProducts::Transform of_amplitude, of_drift;
        std::array<LagProducts, 2> products;  ///< plain, and with the drift
    };

    void add_products(Series series, std::size_t first, bool is_complex);
    /// Takes the products of so many series, for the total mode or else for a probe.
    void store(std::size_t count, std::optional<std::size_t> probe);

    double interval_;
    std::array<LagLayout, 2> layouts_;  ///< near and far
    std::array<GroupedMeans, 4> sums_;
    std::array<std::vector<double>, 4> terms_;
    std::optional<Tools> tools_;
};

}  // namespace rpswave
