#include <algorithm>
#include <cmath>

#include "engine/ensembles.hpp"
#include "rpswave/config/config.hpp"
#include "rpswave/engine/pairs/attempt_plan.hpp"
#include "rpswave/engine/start.hpp"
#include "rpswave/schedule/pack_run.hpp"
#include "support/instruction_sets.hpp"

namespace rpswave::test {
namespace {

/// Some thousands of attempts, in spans of several sizes, ending with the count of events.
std::vector<Count> short_path(const CyclicSystem& system) {
    const auto engine = make_pairs(system);
    const StreamKey key = stream_key(system, 5, 9);
    engine->restart(key, Start{}.state(system, key));
    std::vector<Count> path;
    for (const double attempts : {3.0, 100.0, 40'000.0, 700.0}) {
        const auto state = run_span(*engine, system, attempts / system.slots());
        path.insert(path.end(), state.begin(), state.end());
    }
    path.push_back(static_cast<Count>(engine->events(0)));
    return path;
}

TEST(InstructionSets, AllGiveTheSameTrajectory) {
    const std::vector<std::pair<Lattice, Count>> shapes{
        {{1, 1}, 1},     {{2, 1}, 65},      {{32, 1}, 5000},    {{7, 2}, 129},    {{181, 2}, 3},
        {{256, 2}, 64},  {{65536, 1}, 2},   {{255, 2}, 50},     {{40, 1}, 32767}, {{300, 2}, 9},
        {{1, 2}, 40000}, {{5, 2}, 1000000}, {{3, 1}, 100000000}};
    for (const auto& [lattice, capacity] : shapes) {
        const CyclicSystem system{unequal_rates, lattice, capacity};
        const auto expected = short_path(system);
        EXPECT_GT(expected.back(), 0);
        on_each_instruction_set(
            [&] { EXPECT_TRUE(short_path(system) == expected) << "N = " << system.capacity; });
    }
}

TEST(EveryEngine, PausingAnywhereChangesNothing) {
    Stream choices({}, StreamId::start);
    for (const EngineType& type : engine_types()) {
        for (const char* shape : {"cells = 5\ndimensions = 2\ncapacity = 200",
                                  "cells = 70\ncapacity = 8000", "cells = 3\ncapacity = 70000"}) {
            Settings settings = settings_from_config(
                std::string(shape) +
                "\nexchange = 0.3\nburn-in = 0.02\ninterval = 0.003\nsamples = 11");
            const Point point = settings.points()[0];
            settings.engine = &type;
            if (!type.refusal(settings.system_at(point)).empty()) {
                continue;
            }
            const auto begun = [&] {
                auto run = std::make_unique<PackRun>(settings, point);
                run->restart(0);
                return run;
            };
            const auto whole = begun();
            std::int64_t effort = 1LL << 50;
            ASSERT_TRUE(whole->advance(effort));
            auto part = begun();
            int pauses = 0;
            for (effort = 1; !part->advance(effort);
                 effort = static_cast<std::int64_t>(choices() % 9000), ++pauses) {
                ByteWriter out;
                part->save(out);
                const Bytes saved = out.take();
                part = begun();
                ByteReader in(saved);
                EXPECT_TRUE(part->load(in));
            }
            EXPECT_GT(pauses, 0);
            for (std::size_t lane = 0; lane < type.width; ++lane) {
                EXPECT_TRUE(part->trajectory(lane) == whole->trajectory(lane));
                EXPECT_EQ(part->events(lane), whole->events(lane));
            }
        }
    }
}

/// The rate per slot at which the plan's bins and fractions turn one pair into another.
double planned_rate(const CyclicSystem& system, int bits, std::size_t route, ContentPair before,
                    ContentPair after) {
    const AttemptPlan plan(system, bits);
    const double bins = std::ldexp(1, bits - 1);
    const double left_over = bins - 1 - plan.last_bin[plan.idle - 1];
    double share = 0;
    for (const auto& [fraction, kind] : plan.kind_bins.fractions) {
        if (plan.kinds[kind].route == route &&
            plan.kinds[kind].outcome[pair_index(before)] == after) {
            const double whole =
                1.0 * plan.last_bin[kind] - (kind == 0 ? -1 : plan.last_bin[kind - 1]);
            share += (whole + fraction * left_over) / bins;
        }
    }
    return share * plan.fair_share() * plan.total_rate / system.slots();
}

TEST(AttemptPlans, KeepEveryRateToRoundingHoweverSmall) {
    for (const Rates& rates : {unequal_rates, Rates{1, 1, 1e-15, 1e-16, 0.5, 1e-9},
                               Rates{1e-13, 1e-7, 2, 3, 1e-11, 1}}) {
        for (const int bits : {16, 32}) {
            const CyclicSystem system{rates, {6, 2}, 5000};
            const auto expect = [&](double rate, std::size_t route, ContentPair before,
                                    ContentPair after) {
                EXPECT_NEAR(planned_rate(system, bits, route, before, after) / rate, 1, 1e-14);
            };
            expect(rates.beta / 2, 0, {vacancy, 1}, {1, 1});
            expect(rates.sigma / 2, 0, {2, 0}, {2, vacancy});
            expect(rates.zeta / 2 + rates.mu, 0, {1, 0}, {0, 0});  // or B mutates
            expect(rates.mu, 0, {1, 1}, {2, 1});
            expect(rates.hop, 1, {0, vacancy}, {vacancy, 0});
            expect(rates.swap, 2, {0, 2}, {2, 0});
        }
    }
}

TEST(AttemptPlans, ARateBelowOneBinStillHappensAtItsRate) {
    // Mutation's share of the attempts is a fifth of one of the 2¹⁵ bins.
    CyclicSystem system{{.mu = 3e-6, .hop = 1}, {2, 1}, 100};
    const std::vector<Count> start{100, 0, 0, 100, 0, 0};
    const auto engine = make_pairs(system);
    Moments mutants;
    for (std::uint32_t realisation = 0; realisation < 500; ++realisation) {
        engine->restart(stream_key(system, 1, realisation), start);
        const auto state = run_span(*engine, system, 1000);
        mutants.add(200 - state[0] - state[3]);
    }
    const double expected = 200 * 2 * (1 - std::exp(-3 * 3e-6 * 1000)) / 3;
    EXPECT_LT(distance(mutants.mean(), expected), sigmas);
    EXPECT_GT(distance(mutants.mean(), 1.5 * expected), sigmas);
}

}  // namespace
}  // namespace rpswave::test
