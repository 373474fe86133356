#include <gtest/gtest.h>

#include <boost/random/binomial_distribution.hpp>
#include <cmath>
#include <map>

#include "rpswave/find/bracket_search.hpp"
#include "rpswave/random/stream.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave::test {
namespace {

using Curve = double (*)(double);

/// A share of realisations, with the error that `extinction` would give it.
SearchAnswer search_share(const SearchTask& task, Curve chance, std::uint64_t seed,
                          std::vector<double>* tried = nullptr) {
    return follow_brackets(task, [&](const Trial& trial) {
        if (tried != nullptr) {
            tried->push_back(trial.value);
        }
        Stream random(StreamKey::of(seed, {&trial.value, 1}, 0), StreamId::start);
        const double count = trial.realisations;
        const double share = boost::random::binomial_distribution<int>(
                                 static_cast<int>(count), chance(trial.value))(random) /
                             count;
        const double error = std::hypot(std::sqrt(share * (1 - share) / (count - 1)), 2 / count);
        return std::optional(TrialOutcome{Estimate{share, error}});
    });
}

TEST(BracketSearches, HaveHonestErrorsOnCurvesOfEveryShape) {
    struct Case {
        SearchTask task;
        Curve chance;
        double root;
    };
    const Curve logistic = [](double x) { return 1 / (1 + std::exp(-8 * x)); };
    const std::map<std::string, Case> cases{
        {"middle", {{{-0.7, 1}, 0.5, 0.02, 1e5}, logistic, 0}},
        {"bent", {{{-1, 1}, 0.1, 0.02, 1e5}, logistic, -std::log(9.0) / 8}},
        {"jump",
         {{{0, 1}, 0.5, 1e-3, 1e5}, [](double x) { return x > 0.337 ? 0.05 : 0.95; }, 0.337}},
        {"decades", {{{0.01, 10}, 0.5, 0.03, 1e5}, [](double x) { return 0.3 / (0.3 + x); }, 0.3}}};
    constexpr int seeds = 200;
    for (const auto& [name, of] : cases) {
        double covered = 0;
        double covered_elsewhere = 0;
        for (std::uint64_t seed = 0; seed < seeds; ++seed) {
            const auto [value, error] = search_share(of.task, of.chance, seed).crossing;
            ASSERT_LE(error, of.task.tolerance) << name;
            EXPECT_LT(std::abs(value - of.root), 5 * error) << name;
            covered += std::abs(value - of.root) < 2 * error ? 1 : 0;
            covered_elsewhere +=
                std::abs(value - of.root - 3 * of.task.tolerance) < 2 * error ? 1 : 0;
        }
        EXPECT_GT(covered / seeds, 0.904) << name;  // three binomial errors below 95%
        EXPECT_LT(covered_elsewhere / seeds, 0.5) << name;
    }
}

TEST(BracketSearches, GiveNoNumberWithoutOneCrossing) {
    const Curve hump = [](double x) { return 0.8 * std::sin(std::numbers::pi * x); };
    const Curve plateau = [](double x) { return std::min(0.5, x); };
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        const SearchAnswer two = search_share({{0, 1}, 0.4, 0.01, 2e4}, hump, seed);
        ASSERT_EQ(two.status, CurveStatus::several_crossings);
        EXPECT_TRUE(two.brackets[0].low < 1.0 / 6 && 1.0 / 6 < two.brackets[0].high);
        EXPECT_TRUE(two.brackets[1].low < 5.0 / 6 && 5.0 / 6 < two.brackets[1].high);
        EXPECT_EQ(search_share({{0, 1}, 0.95, 0.01, 2e4}, hump, seed).status,
                  CurveStatus::no_crossing);
        EXPECT_EQ(search_share({{0, 1}, 0.5, 0.01, 2e4}, plateau, seed).status,
                  CurveStatus::unresolved);
    }
}

TEST(BracketSearches, RetraceTheirStepsWhenTightened) {
    std::vector<double> loose;
    std::vector<double> tight;
    search_share(
        {{0, 1}, 0.3, 0.02, 2e4}, [](double x) { return x; }, 1, &loose);
    search_share(
        {{0, 1}, 0.3, 0.005, 1e5}, [](double x) { return x; }, 1, &tight);
    ASSERT_GT(tight.size(), loose.size());
    EXPECT_TRUE(std::equal(loose.begin(), loose.end(), tight.begin()));
}

}  // namespace

}  // namespace rpswave::test
