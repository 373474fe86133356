#include "rpswave/stats/line_fit.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {

LineFit::LineFit(std::vector<Sample> samples) : samples_(std::move(samples)) {
    for (const auto& sample : samples_) {
        weight_ += sample.weight;
        centre_ += sample.weight * sample.x;
    }
    centre_ /= weight_;
    for (const auto& sample : samples_) {
        spread_ += sample.weight * square(sample.x - centre_);
    }
    for (const auto& [x, weight, y] : samples_) {
        const double in_level = weight / weight_;
        const double in_slope = weight * (x - centre_) / spread_;
        level_ = {level_.value + in_level * y.value, std::hypot(level_.error, in_level * y.error)};
        slope_ = {slope_.value + in_slope * y.value, std::hypot(slope_.error, in_slope * y.error)};
    }
}

Estimate LineFit::root_with_slope(double slope) const {
    return {centre_ - level_.value / slope, level_.error / std::abs(slope)};
}

Estimate LineFit::root() const {
    const double root = root_with_slope(slope_.value).value;
    double variance = 0;
    for (const auto& [x, weight, y] : samples_) {
        const double influence = 1 / weight_ + (root - centre_) * (x - centre_) / spread_;
        variance += square(weight * influence * y.error);
    }
    return {root, std::sqrt(variance) / std::abs(slope_.value)};
}

bool LineFit::spans(double x) const {
    const auto first = samples_.begin();
    return std::any_of(first, samples_.end(), [x](const Sample& r) { return r.x <= x; }) &&
           std::any_of(first, samples_.end(), [x](const Sample& r) { return r.x >= x; });
}

}  // namespace rpswave
