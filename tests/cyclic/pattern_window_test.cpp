#include <gtest/gtest.h>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>
#include <cmath>

#include "rpswave/cyclic/search/pattern_window.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave::test {
namespace {

/// Readings of a hump whose ln(1 + margin/damping) is `top` at μ = 0.016, and zero a factor
/// exp(√(top/0.35)) to either side.
std::vector<Reading> hump_readings(double top, double ratio, double error, Stream& random) {
    std::vector<Reading> readings;
    const double first =
        0.001 * std::pow(ratio, boost::random::uniform_real_distribution<double>()(random));
    for (int step = 0; first * std::pow(ratio, step) < 0.3; ++step) {
        const double mu = first * std::pow(ratio, step);
        const double damping = 3 * mu;
        const double hump = std::expm1(top - 0.35 * square(std::log(mu / 0.016))) +
                            boost::random::normal_distribution<double>(0, error)(random);
        readings.push_back({.mu = mu,
                            .realisations = 32,
                            .margin = {hump * damping, error * damping},
                            .damping = damping});
    }
    return readings;
}

TEST(PatternWindows, AreNeverClosedOverANarrowOne) {
    Stream random({}, StreamId::start);
    for (const double ratio : {1.3, 2.0, 4.0}) {
        for (const double error : {0.002, 0.03}) {
            for (int seed = 0; seed < 200; ++seed) {
                EXPECT_FALSE(PatternWindow(hump_readings(0.01, ratio, error, random)).is_closed());
                EXPECT_TRUE(PatternWindow(hump_readings(-0.7, ratio, error, random)).is_closed());
            }
        }
    }
}

TEST(PatternWindows, HaveALowerEdgeWithAnHonestError) {
    constexpr int seeds = 400;
    const double edge = 0.016 * std::exp(-std::sqrt(0.3 / 0.35));
    Stream random({}, StreamId::start);
    for (const double ratio : {1.2, 1.8}) {
        double covered = 0;
        double covered_elsewhere = 0;
        for (int seed = 0; seed < seeds; ++seed) {
            const auto [value, error] =
                PatternWindow(hump_readings(0.3, ratio, 0.02, random)).lower_edge();
            covered += std::abs(value - edge) < 2 * error ? 1 : 0;
            covered_elsewhere += std::abs(value - 1.15 * edge) < 2 * error ? 1 : 0;
        }
        EXPECT_GT(covered / seeds, 0.917);  // three binomial errors below 95%
        EXPECT_LT(covered_elsewhere / seeds, 0.5);
    }
}

}  // namespace

}  // namespace rpswave::test
