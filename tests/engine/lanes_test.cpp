#include <algorithm>
#include <boost/math/distributions/poisson.hpp>
#include <cmath>
#include <numeric>

#include "engine/ensembles.hpp"
#include "rpswave/engine/lanes/lane_plan.hpp"
#include "rpswave/random/poisson_table.hpp"
#include "support/analysed_record.hpp"
#include "support/instruction_sets.hpp"

namespace rpswave::test {
namespace {

SimulatedPack finished_pack(const CyclicSystem& system, const Sampling& sampling,
                            std::uint32_t pack, const Start& start = {}) {
    return {engine_named("lanes"), system, sampling, 5, pack, start};
}

/// Every lane's counts, and then the sum of their events.
std::vector<Count> pack_path(const CyclicSystem& system, const char* name = "lanes") {
    const auto [engine, records] = SimulatedPack(
        engine_named(name), system, {9000 / system.slots(), 100 / system.slots(), 3}, 5, 2);
    std::vector<Count> path;
    Count events = 0;
    for (std::size_t lane = 0; lane < records.size(); ++lane) {
        const auto& record = records[lane];
        path.insert(path.end(), record.begin(), record.end());
        events += static_cast<Count>(engine->events(lane));
    }
    path.push_back(events);
    return path;
}

TEST(Packs, EveryInstructionSetGivesTheSameTrajectories) {
    for (const Rates& rates :
         {unequal_rates, Rates{1, 1, 0.6, 0.05, 0.5, 0}, Rates{1, 2, 0.6, 0.05, 0.5, 0},
          Rates{0, 0, 0, 0, 1, 0}, Rates{0.3, 0.07, 2.1, 0.05, 0.2, 0.9}}) {
        for (const auto& [lattice, capacity] : std::vector<std::pair<Lattice, Count>>{
                 {{2, 1}, 1}, {{1, 2}, 50}, {{7, 2}, 150}, {{70, 1}, 256}, {{3, 1}, 32767}}) {
            const CyclicSystem system{rates, lattice, capacity};
            const auto expected = pack_path(system);
            const auto of_bits = pack_path(system, "bits");
            on_each_instruction_set([&] {
                EXPECT_TRUE(pack_path(system) == expected) << "N = " << system.capacity;
                EXPECT_TRUE(pack_path(system, "bits") == of_bits) << "N = " << system.capacity;
            });
        }
    }
}

TEST(Lanes, KeepEveryRateToRoundingHoweverSmall) {
    for (const Rates& rates : {unequal_rates, Rates{1, 1, 1e-15, 1e-16, 0.5, 1e-9}}) {
        for (const Count capacity : {50, 5000}) {
            const CyclicSystem system{rates, {6, 2}, capacity};
            const LanePlan plan(system);
            const auto expect = [&](double rate, std::size_t route, ContentPair before,
                                    ContentPair after) {
                double bins = 0;
                for (const auto& [fraction, kind] : plan.bins.fractions) {
                    if (plan.kinds[kind].route == route &&
                        plan.kinds[kind].outcome[pair_index(before)] == after) {
                        bins += plan.ends[kind] - (kind == 0 ? -32768 : plan.ends[kind - 1]) +
                                fraction * (32768 - plan.ends.back());
                    }
                }
                EXPECT_NEAR(
                    bins / 65536 * plan.fair_share() * plan.total_rate / system.slots() / rate, 1,
                    1e-14);
            };
            expect(rates.beta / 2, 0, {vacancy, 1}, {1, 1});
            expect(rates.sigma / 2, 0, {2, 0}, {2, vacancy});
            expect(rates.zeta / 2 + rates.mu, 0, {1, 0}, {0, 0});
            expect(rates.mu, 0, {1, 1}, {2, 1});
            expect(2 * rates.hop, 1, {0, vacancy}, {vacancy, 0});  // along either axis
            expect(2 * rates.swap, 1, {0, 2}, {2, 0});
        }
    }
}

TEST(Lanes, ARateAMillionthOfTheOthersComesOutRight) {
    const CyclicSystem system{{.mu = 1e-6, .hop = 1}, {2, 1}, 100};
    Moments mutants;
    for (std::uint32_t pack = 0; pack < 40; ++pack) {
        const auto [engine, records] =
            finished_pack(system, {2500, 1, 1}, pack, {Start::Kind::given, {100, 0, 0, 100, 0, 0}});
        for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
            mutants.add(200 - records[lane][0] - records[lane][3]);
        }
    }
    const double expected = 200 * 2 * (1 - std::exp(-3e-6 * 2500)) / 3;
    EXPECT_LT(distance(mutants.mean(), expected), sigmas);
    EXPECT_GT(distance(mutants.mean(), 1.3 * expected), sigmas);
}

TEST(PoissonTables, InvertTheDistribution) {
    for (const double mean : {1e-9, 0.7, 150.5, 1e6}) {
        const PoissonTable table(mean);
        const boost::math::poisson exact(mean);
        Stream words({}, StreamId::start);
        for (int i = 0; i < 300; ++i) {
            const std::uint64_t word = i % 2 == 0 ? words() : ~(words() >> (i % 40));
            const double value = table.draw(word);
            const double above = std::ldexp(static_cast<double>(~word), -64);
            EXPECT_LE(cdf(complement(exact, value)), above * (1 + 1e-6));
            EXPECT_GE(value == 0 ? 1 : cdf(complement(exact, value - 1)), above * (1 - 1e-6));
        }
    }
}

/// The variance of a pack's mean over that of 32 independent realisations, averaged over
/// numbers that are measured on each record. Its error comes from the scatter between packs.
Estimate inflation(const CyclicSystem& system, const Sampling& sampling, const Start& start,
                   std::uint32_t packs,
                   const std::function<std::vector<double>(AnalysedRecord&)>& measure) {
    AnalysedRecord local(system, sampling);
    std::vector<std::vector<double>> values;
    for (std::uint32_t pack = 0; pack < packs; ++pack) {
        const auto [engine, records] = finished_pack(system, sampling, pack, start);
        for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
            values.push_back(measure(local.of(records[lane])));
        }
    }
    std::vector<double> of_pack(packs);
    const std::size_t count = values[0].size();
    for (std::size_t i = 0; i < count; ++i) {
        Moments all;
        for (const auto& row : values) {
            all.add(row[i]);
        }
        const auto [mean, error] = all.mean();
        for (std::size_t pack = 0; pack < packs && error > 0; ++pack) {
            double sum = 0;
            for (std::size_t lane = 0; lane < pack_lanes; ++lane) {
                sum += values[pack * pack_lanes + lane][i] - mean;
            }
            of_pack[pack] +=
                square(sum / pack_lanes / error) / (packs - 1) / static_cast<double>(count);
        }
    }
    Moments between;
    std::ranges::for_each(of_pack, [&](double value) { between.add(value); });
    return between.mean();
}

TEST(Inflation, IsUnderFivePercentWhereAutoPicksLanes) {
    const auto bins = [](AnalysedRecord& record) {
        const auto power = record.power();
        return std::vector<double>(power.begin(), power.end());
    };
    const auto moments = [](AnalysedRecord& record) {
        const Census census = record.census();
        return std::vector{census.mean(0),     census.mean(1),     census.mean(2),
                           census.variance(0), census.variance(1), census.variance(2)};
    };
    const Rates paper{1, 1, 0.6, 0.05, 0.5, 0};
    for (const auto& [system, burn_in, start] :
         std::vector<std::tuple<CyclicSystem, double, Start::Kind>>{
             {{paper, {8, 1}, 50}, 30, Start::Kind::random},
             {{paper, {4, 2}, 10}, 30, Start::Kind::random},
             {{unequal_rates, {3, 2}, 1}, 10, Start::Kind::random},
             {{{1, 1, 5, 0.02, 3, 1}, {2, 2}, 10}, 10, Start::Kind::random},
             {{paper, {4, 2}, 10}, 0, Start::Kind::uniform}}) {
        const Sampling sampling{burn_in, 0.5, 32};
        const Estimate of_bins = inflation(system, sampling, {start, {}}, scaled(60), bins);
        const Estimate of_moments = inflation(system, sampling, {start, {}}, scaled(60), moments);
        std::cout << "inflation at N = " << system.capacity << " in " << system.lattice.dimensions
                  << "D: bins " << of_bins.value << " ± " << of_bins.error << ", moments "
                  << of_moments.value << " ± " << of_moments.error << '\n';
        EXPECT_LT(of_bins.value, 1.05 + sigmas * of_bins.error);
        EXPECT_LT(of_moments.value, 1.05 + sigmas * of_moments.error);
    }
    // An invasion, for which lanes is not picked, shows that the measure would notice.
    Start one_cell{Start::Kind::given, std::vector<Count>(24)};
    one_cell.counts[0] = 20;
    const Estimate invasion = inflation({paper, {8, 1}, 50}, {0, 0.5, 4}, one_cell, 3000, moments);
    std::cout << "inflation in an invasion: " << invasion.value << " ± " << invasion.error << '\n';
    EXPECT_GT(invasion.value, 1.05 + sigmas * invasion.error);
}

}  // namespace
}  // namespace rpswave::test
