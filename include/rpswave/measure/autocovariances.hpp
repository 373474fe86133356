#pragma once

#include <optional>

#include "rpswave/measure/mode_fit.hpp"
#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// The array that `LagLayout` describes, of ⟨later(t + lag) conj(amplitudes(t))⟩ and later's mean.
/// `later` is [time][mode] with rows `stride` apart, or is `amplitudes` itself.
std::vector<double> lag_means(const LagLayout& layout, LagProducts& products,
                              std::span<const Complex> amplitudes, std::span<const Complex> later,
                              std::size_t stride);

/// The autocovariances of the total and cyclic modes, to which the modes are fitted.
class Autocovariances final : public Observable {
public:
    explicit Autocovariances(const Measurement& measurement);

    std::vector<Schema> schemas() const override { return {lags_.schema()}; }
    void add(Record& record, PointSums& sums) override;

    /// Arrays as `LagLayout` describes.
    Resamples resample(const PointSums& sums) const { return lags_.resample(sums); }
    ModeFit fit(const Resamples& means) const { return {layout_, interval_, means}; }

private:
    LagLayout layout_;
    double interval_;
    GroupedMeans lags_;
    std::optional<LagProducts> products_;
};

}  // namespace rpswave
