#include <gtest/gtest.h>

#include "rpswave/config/config.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/schedule/realisation_runner.hpp"

namespace rpswave::test {
namespace {

TEST(RealisationRunners, AnotherGoesOnFromAPauseToTheSameSums) {
    for (const EngineType& engine : engine_types()) {
        const Settings settings =
            settings_from_config("capacity = 10\ncells = 3\nsamples = 16\nengine = " + engine.name);
        const Point point = settings.points().front();
        const Assignment pack{.point = point, .first = engine.width, .lanes = engine.width};
        const auto finish = [&](RealisationRunner& runner) {
            runner.work(1LL << 50);
            EXPECT_TRUE(runner.idle());
            const WorkDone done = runner.take_progress();
            EXPECT_EQ(done.realisations, engine.width);
            EXPECT_NEAR((done.effort + done.resumed_effort) / pack_effort(settings, point), 1,
                        1e-9);
            const auto finished = runner.take_finished();
            return std::pair{finished.at(point).sums.encode(false),
                             finished.at(point).sums.encode(true)};
        };
        RealisationRunner first(settings);
        EXPECT_FALSE(first.pause());
        first.enqueue(pack);
        first.work(static_cast<std::int64_t>(simulation_effort(settings, point) / 2));
        const auto paused = first.pause();
        ASSERT_TRUE(paused);
        RealisationRunner second(settings);
        second.enqueue(pack, paused->state);
        EXPECT_EQ(finish(second), finish(first)) << engine.name;
    }
}

TEST(PackRuns, WithoutASpectrumKeepOneBlockAndGiveTheSameSums) {
    for (const EngineType& engine : engine_types()) {
        Settings settings = settings_from_config(
            "observables = modes\ncapacity = 10\ncells = 40\nburn-in = 1\nsamples = 203\nengine "
            "= " +
            engine.name);
        ASSERT_FALSE(settings.observation->needs_record());
        const auto sums_with = [&](std::uint32_t trajectories) {
            settings.trajectories = trajectories;
            auto run = std::make_unique<PackRun>(settings, settings.points()[0]);
            run->restart(0);
            for (std::int64_t effort = 50'000; !run->advance(effort); effort = 50'000) {
                ByteWriter out;
                run->save(out);
                const Bytes saved = out.take();
                run = std::make_unique<PackRun>(settings, settings.points()[0]);
                run->restart(0);
                ByteReader in(saved);
                run->load(in);
            }
            PointSums sums;
            Tally tally;
            tally.begin(0, &sums);
            run->measure(engine.width - 1, tally);
            return sums.encode(false);
        };
        EXPECT_EQ(sums_with(0), sums_with(1)) << engine.name;
    }
}

}  // namespace
}  // namespace rpswave::test
