#include <gtest/gtest.h>

#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "rpswave/random/stream.hpp"
#include "rpswave/stats/limit_fit.hpp"

namespace rpswave::test {
namespace {

/// The share of 400 seeds in which the limit is within two errors of `truth`.
double limit_coverage(double (*curve)(double), const std::vector<double>& sizes, double truth) {
    constexpr int seeds = 400;
    constexpr double error = 3e-4;
    Stream random({}, StreamId::start);
    double covered = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        std::vector<LimitSample> samples;
        samples.reserve(sizes.size());
        for (const double size : sizes) {
            samples.push_back(
                {1 / size,
                 {curve(1 / size) + boost::random::normal_distribution<double>(0, error)(random),
                  error}});
        }
        const Estimate limit = fit_limit(samples).limit;
        covered += std::abs(limit.value - truth) < 2 * limit.error ? 1 : 0;
    }
    return covered / seeds;
}

TEST(Limits, CoverTheTermsThatAreLeftOut) {
    // Three binomial errors below 95%.
    constexpr double least = 0.917;
    const auto with_pole = [](double x) { return 0.3 / (1 + 2.5 * x); };
    const auto with_root = [](double x) { return 0.15 + 0.15 * std::sqrt(1 - 7 * x); };
    for (const auto& sizes : std::vector<std::vector<double>>{
             {10, 20}, {10, 50, 200}, {10, 14, 20, 50, 100, 200}, {100, 1000}}) {
        EXPECT_GT(limit_coverage(with_pole, sizes, 0.3), least);
        EXPECT_GT(limit_coverage(with_root, sizes, 0.3), least);
    }
    EXPECT_LT(limit_coverage(with_pole, {10, 14, 20, 50, 100, 200}, 0.302), 0.5);
}

TEST(Limits, NeedTwoSamples) {
    const std::vector<LimitSample> lone{{0.1, {1, 0.1}}};
    EXPECT_TRUE(std::isnan(fit_limit(lone).limit.value));
}

}  // namespace

}  // namespace rpswave::test
