#pragma once

#include "rpswave/measure/fft.hpp"
#include "rpswave/model/sampling.hpp"

namespace rpswave {

/// What the periodogram converges to, with its window and its aliasing.
class EstimatorLimit {
public:
    explicit EstimatorLimit(const Sampling& sampling);

    /// From an autocovariance at each lag, to the power at each frequency.
    void operator()(std::span<const double> covariance, std::span<double> power);

private:
    double interval_;
    std::vector<double> overlap_;  ///< of the window with itself
    ComplexFft fft_;
};

/// Takes from `variance` that of the mean of a record, whose autocovariance is given at each lag.
double less_record_mean(double variance, std::span<const double> covariance);

}  // namespace rpswave
