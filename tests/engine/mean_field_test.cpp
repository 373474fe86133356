#include <algorithm>
#include <complex>

#include "engine/ensembles.hpp"
#include "rpswave/engine/mean_field/mean_field.hpp"
#include "theory/models.hpp"

namespace rpswave::test {
namespace {

TEST(MeanField, SettlesOnTheFixedPointAboveTheHopfLine) {
    const std::vector<double> start{0.5, 0.1, 0.2, 0, 0.3, 0.1, 0.05, 0, 0, 0.2, 0.2, 0.6};
    for (const double density :
         integrate_mean_field(CyclicSystem{unequal_rates, {2, 2}}, {200, 1, 1}, start)) {
        EXPECT_NEAR(density, 1.3 / 4.6, 1e-8);
    }
}

TEST(MeanField, GivesTheLimitCycleBelowIt) {
    constexpr double step = 0.002;
    const auto record = integrate_mean_field(CyclicSystem{{1, 1, 0.6, 0.02}, {}},
                                             {1000, step, 20'000}, std::vector{0.3, 0.2, 0.2});
    std::vector<double> rises;
    for (std::size_t at = 3; at < record.size(); at += 3) {
        if (record[at - 3] < 0.3 && record[at] >= 0.3) {
            rises.push_back(step * (static_cast<double>(at) / 3 -
                                    (record[at] - 0.3) / (record[at] - record[at - 3])));
        }
    }
    ASSERT_GE(rises.size(), 2U);
    EXPECT_NEAR(rises[1] - rises[0], 15.97790, 1e-5);
    EXPECT_NEAR(std::ranges::min(record), 0.040210, 1e-6);
    EXPECT_NEAR(std::ranges::max(record), 0.620373, 1e-6);
}

TEST(MeanField, ASmallWaveDecaysAtItsDamping) {
    const Rates& rates = unequal_rates;
    const double s = rates.fixed_point();
    for (const std::size_t dimensions : {1U, 2U}) {
        const Lattice lattice{8, dimensions};
        // Mode (1) on the ring, and (1, 2) on the square.
        const double q = 2 - 2 * std::cos(two_pi / 8) + (dimensions == 2 ? 2 : 0);
        const auto wave = [](std::size_t cell) {
            const std::size_t phase = cell % 8 + cell / 8 * 2;
            return std::cos(two_pi * static_cast<double>(phase) / 8);
        };
        std::vector<double> start;
        for (std::size_t cell = 0; cell < lattice.cells(); ++cell) {
            start.insert(start.end(), {s + 1e-4 * wave(cell), s - 1e-4 * wave(cell), s});
        }
        const auto record = integrate_mean_field(CyclicSystem{rates, lattice}, {0, 2, 2}, start);
        std::array<std::complex<double>, 2> cyclic{};
        for (std::size_t i = 0; i < record.size(); ++i) {
            cyclic[i / start.size()] += record[i] * wave(i % start.size() / 3) *
                                        std::polar(1.0, -two_pi * static_cast<double>(i % 3) / 3);
        }
        const auto exponent = std::log(cyclic[1] / cyclic[0]) / 2.0;
        const double damping = 3 * (rates.mu - rates.sigma * s / 6) +
                               (rates.hop * (1 - 3 * s) + 3 * rates.swap * s) * q;
        EXPECT_NEAR(-exponent.real(), damping, 1e-4);
        EXPECT_NEAR(exponent.imag(), rates.hopf_frequency(), 1e-4);
    }
}

TEST(MeanField, TheStochasticMeanApproachesItAsCapacityGrows) {
    const std::vector<double> start{0.6, 0.2, 0, 0, 0, 0, 0, 0.2, 0.4};
    const auto densities =
        integrate_mean_field(CyclicSystem{unequal_rates, {3, 1}}, {2, 1, 1}, start);
    const auto gap = [&](Count capacity, std::uint32_t realisations) {
        std::vector<Count> counts;
        Expected expected{2, {}, {}};
        for (std::size_t i = 0; i < start.size(); ++i) {
            counts.push_back(static_cast<Count>(std::lround(start[i] * capacity)));
            expected.means.push_back(densities[i] * capacity);
        }
        return worst_distance(
            {"pairs", pairs_layout_for(CyclicSystem{unequal_rates, {3, 1}, capacity})},
            {unequal_rates, {3, 1}, capacity}, counts, {expected}, realisations);
    };
    // The same total of slots gives the same error on a density, and the bias falls as 1/N.
    EXPECT_GT(gap(5, 200'000), 4 * sigmas);
    EXPECT_LT(gap(5000, 200), sigmas);
}

TEST(MeanField, FollowsASpeciesToAnyDepthAndBack) {
    // Without mutation the logarithms obey smooth equations, which small fixed steps solve.
    using Logs = std::array<double, 3>;
    const auto slope = [](const Logs& from, const Logs& along, double step) {
        Logs phi{};
        Logs rate{};
        for (std::size_t i = 0; i < 3; ++i) {
            phi[i] = std::exp(from[i] + step * along[i]);
        }
        for (std::size_t i = 0; i < 3; ++i) {
            rate[i] =
                1 - phi[0] - phi[1] - phi[2] - 1.6 * phi[(i + 2) % 3] + 0.6 * phi[(i + 1) % 3];
        }
        return rate;
    };
    const auto record = integrate_mean_field(CyclicSystem{{1, 1, 0.6, 0}, {}}, {0, 20, 400},
                                             std::vector{0.45, 0.2, 0.1});
    Logs logs{std::log(0.45), std::log(0.2), std::log(0.1)};
    double deepest_return = 0;
    Logs deepest{};
    for (std::size_t at = 0; at < record.size(); at += 3) {
        for (std::size_t i = 0; i < 3; ++i) {
            ASSERT_NEAR(record[at + i], std::exp(logs[i]), 1e-4 * std::exp(logs[i]) + 1e-300) << at;
            deepest[i] = std::min(deepest[i], logs[i]);
            deepest_return = logs[i] > -1 ? std::min(deepest_return, deepest[i]) : deepest_return;
        }
        for (int step = 0; step < 1000; ++step) {
            const Logs a = slope(logs, {}, 0);
            const Logs b = slope(logs, a, 0.01);
            const Logs c = slope(logs, b, 0.01);
            const Logs d = slope(logs, c, 0.02);
            for (std::size_t i = 0; i < 3; ++i) {
                logs[i] += 0.02 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]) / 6;
            }
        }
    }
    EXPECT_LT(deepest_return, -800) << "below the smallest double";
}

// The times are from the equations for the logarithms, by LSODA at a tolerance of 10⁻¹².
TEST(MeanField, AnInfectionReturnsInTimeWhileOthersAreMadeAnew) {
    const auto second_outbreak = [](const std::string& text, const std::vector<double>& start) {
        const auto record =
            integrate_mean_field(first_system(model_of(text, "cells = 1")), {1000, 1, 8000}, start);
        const auto is_low = [&](std::size_t sample) {
            return record[sample * start.size() + 1] < 0.01;
        };
        std::size_t sample = 0;
        while (sample < 8000 && is_low(sample)) {
            ++sample;
        }
        return 1000 + static_cast<double>(sample);
    };
    EXPECT_EQ(
        second_outbreak("S I \\ S + I -> 2 I : 3 \\ I -> E : 1 \\ E -> S : 1e-4", {0.99, 0.01}),
        std::ceil(7346.68));
    EXPECT_EQ(
        second_outbreak("S I L \\ S + I -> L + I : 3 \\ L -> I : 2 \\ I -> E : 1 \\ E -> S : 1e-4",
                        {0.99, 0.01, 0}),
        std::ceil(7913.04));
}

}  // namespace
}  // namespace rpswave::test
