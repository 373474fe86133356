#pragma once

#include <cmath>
#include <cstdlib>
#include <vector>

#include "rpswave/stats/estimate.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave::test {

/// A correct program strays this far once in 150,000 comparisons.
inline constexpr double sigmas = 4.5;

/// Raw moments about a centre, with the standard errors that they imply.
class Moments {
public:
    explicit Moments(double centre = 0) : centre_(centre) {}

    void add(double value) {
        const double deviation = value - centre_;
        count_ += 1;
        first_ += deviation;
        second_ += square(deviation);
        fourth_ += square(square(deviation));
    }

    Estimate mean() const {
        const double shift = first_ / count_;
        return {centre_ + shift, std::sqrt((second_ / count_ - square(shift)) / (count_ - 1))};
    }

    /// The variance, if the centre is the true mean.
    Estimate mean_square() const {
        const double value = second_ / count_;
        return {value, std::sqrt((fourth_ / count_ - square(value)) / (count_ - 1))};
    }

private:
    double centre_;
    double count_ = 0;
    double first_ = 0;
    double second_ = 0;
    double fourth_ = 0;
};

/// In standard errors. A value without scatter must be right to rounding.
inline double distance(const Estimate& measured, double expected) {
    return std::abs(measured.value - expected) / std::max(measured.error, 1e-9);
}

/// The deep check sets this variable to run the same tests on far more realisations.
inline std::uint32_t scaled(std::uint32_t realisations) {
    const char* factor = std::getenv("RPSWAVE_TEST_SCALE");
    return realisations * (factor == nullptr ? 1 : static_cast<std::uint32_t>(std::stoul(factor)));
}

}  // namespace rpswave::test
