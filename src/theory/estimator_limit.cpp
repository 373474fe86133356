#include "rpswave/theory/estimator_limit.hpp"

#include "rpswave/measure/window.hpp"

namespace rpswave {

EstimatorLimit::EstimatorLimit(const Sampling& sampling)
    : interval_(sampling.interval), fft_(sampling.samples) {
    const auto window = unit_window(sampling);
    LagProducts products(sampling.samples, sampling.samples - 1);
    LagProducts::Transform transform(sampling.samples, sampling.samples - 1);
    const auto transformed = transform.of(window, {});
    products.add(transformed, transformed);
    for (const Complex sum : products.take().first(sampling.samples)) {
        overlap_.push_back(sum.real() * products.unit());
    }
}

void EstimatorLimit::operator()(std::span<const double> covariance, std::span<double> power) {
    for (std::size_t lag = 0; lag < covariance.size(); ++lag) {
        fft_.input()[lag] = (lag == 0 ? 1 : 2) * overlap_[lag] * covariance[lag];
    }
    const auto sums = fft_.run();
    for (std::size_t m = 0; m < power.size(); ++m) {
        power[m] = interval_ * sums[m].real();
    }
}

double less_record_mean(double variance, std::span<const double> covariance) {
    const auto samples = static_cast<double>(covariance.size());
    for (std::size_t lag = 0; lag < covariance.size(); ++lag) {
        const double pairs = (lag == 0 ? 1 : 2) * (samples - static_cast<double>(lag));
        variance -= pairs * covariance[lag] / square(samples);
    }
    return variance;
}

}  // namespace rpswave
