#include <gtest/gtest.h>

#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "rpswave/config/config.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/search/search.hpp"
#include "support/statistics.hpp"

namespace rpswave::test {
namespace {

/// A bent margin that crosses zero well away from the theory's 0.305, with the noise of a real one.
constexpr double true_root = 0.22;

Estimate noisy_margin(std::uint64_t seed, double mu, double realisations) {
    Stream random(StreamKey::of(seed, {&mu, 1}, 0), StreamId::start);
    const double error = 0.15 / std::sqrt(realisations);
    const double past = mu - true_root;
    return {-2.5 * past + 1.5 * square(past) +
                boost::random::normal_distribution<double>(0, error)(random),
            error};
}

CurveSummary search_with(
    const std::string& config, std::uint64_t seed, std::vector<double>* tried = nullptr,
    const std::function<std::uint32_t(double)>& flags_at = [](double) { return 0U; }) {
    const auto state = follow_search(settings_from_config(config), {}, [&](const Target& target) {
        if (tried != nullptr) {
            tried->push_back(target.point[mu_at]);
        }
        const double mu = target.point[mu_at];
        return Reading{mu, 1.0 * target.realisations, noisy_margin(seed, mu, target.realisations),
                       flags_at(mu)};
    });
    EXPECT_TRUE(state.next.empty());
    return state.curves.at(0);
}

/// Over 400 seeds, 2σ intervals must cover the truth 95.45% of the time, within a binomial error.
void expect_coverage(const std::function<Estimate(std::uint64_t)>& find) {
    constexpr int seeds = 400;
    double covered = 0;
    double covered_elsewhere = 0;
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
        const Estimate root = find(seed);
        covered += distance(root, true_root) < 2 ? 1 : 0;
        covered_elsewhere += distance(root, 1.03 * true_root) < 2 ? 1 : 0;
    }
    const double tolerance = sigmas * std::sqrt(0.9545 * 0.0455 / seeds);
    EXPECT_NEAR(covered / seeds, 0.9545, tolerance);
    EXPECT_LT(covered_elsewhere / seeds, 0.9545 - tolerance);
}

TEST(Search, ReachesTheToleranceWithHonestErrors) {
    Moments spent;
    expect_coverage([&](std::uint64_t seed) {
        const CurveSummary curve = search_with("", seed);
        EXPECT_LE(curve.mu_star.error, 0.002);
        spent.add(curve.realisations);
        return curve.mu_star;
    });
    // With every realisation at the root, (0.15 / 2.5 / 0.002)² = 900 would be needed.
    EXPECT_LT(spent.mean().value, 2 * 900);
}

TEST(Search, ATighterToleranceRetracesTheSameSteps) {
    std::vector<double> loose;
    std::vector<double> tight;
    search_with("tolerance = 0.006", 1, &loose);
    search_with("tolerance = 0.002", 1, &tight);
    ASSERT_GT(tight.size(), loose.size());
    tight.resize(loose.size());
    EXPECT_EQ(tight, loose);
}

TEST(Search, InventsNoNumber) {
    const std::vector<std::pair<std::string, CurveStatus>> cases{
        {"mu = [0.05, 0.15]", CurveStatus::no_crossing},
        {"mu = [0.3, 0.5]", CurveStatus::no_crossing},
        {"budget = 100", CurveStatus::budget_spent},
        {"beta = 0\nsigma = 0\nzeta = 0", CurveStatus::unresolved}};
    for (const auto& [config, status] : cases) {
        const CurveSummary curve = search_with(config, 1);
        EXPECT_EQ(curve.status, status) << config;
        EXPECT_TRUE(std::isnan(curve.mu_star.value));
    }
    EXPECT_LE(search_with("budget = 100", 1).realisations, 100);
}

std::vector<Reading> noisy_grid(std::uint64_t seed, double first, double step, int points,
                                double realisations) {
    std::vector<Reading> readings;
    for (int i = points - 1; i >= 0; --i) {
        readings.push_back(
            {first + step * i, realisations, noisy_margin(seed, first + step * i, realisations)});
    }
    return readings;
}

TEST(GridCrossing, HasHonestErrorsOnCoarseAndFineGrids) {
    expect_coverage([](auto seed) {
        return grid_crossing(noisy_grid(seed, 0.05, 0.04, 10, 400), 0.04).mu_star;
    });
    expect_coverage([](auto seed) {
        return grid_crossing(noisy_grid(seed, 0.151, 0.002, 70, 50), 0.04).mu_star;
    });
}

TEST(GridCrossing, CountsTheBendOfAVeryCoarseGrid) {
    const Estimate root = grid_crossing(noisy_grid(1, 0.1, 0.2, 3, 1e8), 0.04).mu_star;
    const Estimate straight = grid_crossing(noisy_grid(1, 0.1, 0.2, 3, 1e8), 0.04, true).mu_star;
    EXPECT_GT(std::abs(straight.value - true_root), 0.003);
    EXPECT_LT(distance(straight, true_root), 2);
    EXPECT_LT(distance(root, true_root), 2);
}

TEST(GridCrossing, OneMoreReadingAnywhereLeavesTheErrorNoLarger) {
    Stream random({}, StreamId::start);
    for (int grid = 0; grid < 200; ++grid) {
        std::vector<Reading> readings;
        double error = infinity;
        for (int i = 0; i < 8; ++i) {
            // Every other one is a near twin of the one before.
            const double mu = i < 2        ? 0.15 + 0.12 * i
                              : i % 2 == 1 ? readings.back().mu + 0.001
                                           : 0.06 + 0.5 * unit_interval(random());
            readings.push_back({mu, 1e4, noisy_margin(1, mu, 1e4)});
            if (i > 0) {
                // The root and the slope move a little with each reading, and the error with them.
                const double before =
                    std::exchange(error, grid_crossing(readings, 0.04).mu_star.error);
                EXPECT_LT(error, 1.2 * before) << grid << ' ' << i;
            }
        }
    }
}

TEST(GridCrossing, DoesNotExtrapolate) {
    EXPECT_EQ(grid_crossing(noisy_grid(1, 0.05, 0.02, 6, 400), 0.04).status,
              CurveStatus::no_crossing);
}

TEST(GridCrossing, CoversTheBendBetweenTwoLonePoints) {
    const Estimate root = grid_crossing(noisy_grid(1, 0.05, 0.4, 2, 1e8), 0.04).mu_star;
    EXPECT_GT(std::abs(root.value - true_root), 0.02);
    EXPECT_LT(distance(root, true_root), 2);
}

TEST(GridCrossing, NeverLeansOnAFlaggedPoint) {
    auto readings = noisy_grid(1, 0.1, 0.2, 3, 1e4);
    readings.back().flags = extinct;
    const Crossing crossing = grid_crossing(readings, 0.04);
    EXPECT_EQ(crossing.status, CurveStatus::unreliable);
    EXPECT_EQ(crossing.flags, extinct);
}

TEST(Search, SteersRoundFlaggedPointsOrSaysThatItCannot) {
    const auto flagged_outside = [](double low, double high) {
        return [=](double mu) -> std::uint32_t {
            return mu < low ? short_record : mu > high ? aliased : Flag{};
        };
    };
    expect_coverage([&](std::uint64_t seed) {
        return search_with("", seed, nullptr, flagged_outside(0.17, 0.255)).mu_star;
    });
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        const CurveSummary hidden = search_with("", seed, nullptr, flagged_outside(0.25, 1));
        EXPECT_EQ(hidden.status, CurveStatus::unreliable);
        EXPECT_EQ(hidden.flags, short_record);
    }
}

/// As `quality` has near the Hopf line: a shallow margin that bends strongly.
TEST(Search, IsNotBiasedByACurvedMargin) {
    const Settings settings = settings_from_config(
        "criterion = quality\ncapacity = 20\nengine = lanes\ntolerance = 0.001");
    constexpr double root = 0.069;
    Moments pulls;
    for (std::uint64_t seed = 0; seed < 1000; ++seed) {
        const auto state = follow_search(settings, {}, [&](const Target& target) {
            const double mu = target.point[mu_at];
            Stream random(StreamKey::of(seed, {&mu, 1}, 0), StreamId::start);
            const double error = 0.043 / std::sqrt(target.realisations);
            const double margin = -1.8 * (mu - root) - 14 * square(mu - root);
            return Reading{
                mu,
                1.0 * target.realisations,
                {boost::random::normal_distribution<double>(margin, error)(random), error}};
        });
        const Estimate found = state.curves.at(0).mu_star;
        pulls.add((found.value - root) / found.error);
    }
    EXPECT_LT(std::abs(pulls.mean().value), 0.3);
    EXPECT_LT(distance(pulls.mean_square(), 1), sigmas);
}

TEST(Search, OpensAtTheFiniteTheorysValue) {
    std::vector<double> tried;
    search_with("capacity = 20\ncells = 1", 1, &tried);
    EXPECT_NEAR((tried[0] + tried[1]) / 2, 0.263, 1e-6);
}

}  // namespace
}  // namespace rpswave::test
