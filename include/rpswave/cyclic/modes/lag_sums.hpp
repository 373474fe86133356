#pragma once

// The ensemble's sums of a covariance between mode amplitudes, at the near and the far lags.

#include <optional>
#include <string>

#include "rpswave/cyclic/modes/lag_layout.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/jackknife.hpp"

namespace rpswave {

/// Means of arrays that `LagLayout` describes. Releases before 1.2.0 kept no far lags.
struct LagMeans {
    Resamples near, far;

    bool lacks_far_lags() const { return far.realisations < near.realisations; }
};

class LagSums {
public:
    /// The near array is followed by `extras` further numbers.
    LagSums(const std::string& name, const Measurement& measurement, std::size_t extras = 0);

    std::vector<Schema> schemas() const { return {near_sums_.schema(), far_sums_.schema()}; }
    const LagLayout& layout() const { return near_; }

    /// Adds `scale` × ⟨later(t + lag) conj(amplitudes(t))⟩, later's mean and the extras. `later` is
    /// [time][mode] with rows `stride` apart, or is the record's amplitudes themselves.
    void add(Record& record, std::span<const Complex> later, std::size_t stride,
             std::span<const double> extras, double scale, PointSums& sums);

    LagMeans resample(const PointSums& sums) const {
        return {near_sums_.resample(sums), far_sums_.resample(sums)};
    }

private:
    LagLayout near_, far_;
    GroupedMeans near_sums_, far_sums_;
    std::optional<LagProducts> products_;
};

}  // namespace rpswave
