#include <gmock/gmock.h>

#include "rpswave/analysis/advice.hpp"
#include "rpswave/config/config.hpp"
#include "rpswave/schedule/work_queue.hpp"

namespace rpswave::test {
namespace {

TEST(WorkQueues, ShardsHandOutEachMissingRealisationOnce) {
    Stream random({}, StreamId::start);
    for (int trial = 0; trial < 200; ++trial) {
        const Target target{{{1.0 * trial}}, static_cast<std::uint32_t>(1 + random() % 60)};
        const auto shards = static_cast<std::uint32_t>(1 + random() % 7);
        const std::uint32_t width = trial % 2 == 0 ? 1 : 8;
        RealisationSet done;
        std::vector<int> times(target.realisations);
        for (std::uint32_t realisation = 0; realisation < target.realisations; ++realisation) {
            if (random() % (3ULL * width) == 0) {
                done.insert(realisation);
                ++times[realisation];
            }
        }
        for (std::uint32_t index = 0; index < shards; ++index) {
            WorkQueue queue;
            queue.add(target, {index, shards}, RealisationSet::decode(done.encode()), 10, width);
            while (!queue.empty()) {
                for (const auto& batch : queue.take(static_cast<double>(random() % 80))) {
                    EXPECT_LE(batch.first % width + batch.lanes, width);
                    for (std::uint32_t i = 0; i < batch.count * batch.lanes; ++i) {
                        ++times.at(batch.first + i / batch.lanes * batch.stride + i % batch.lanes);
                    }
                }
            }
        }
        EXPECT_THAT(times, testing::Each(1));
    }
}

TEST(WorkQueues, EvenGapsAreHandedOutTogether) {
    constexpr std::uint32_t gaps = 100'000;
    RealisationSet done;
    for (std::uint32_t gap = 0; gap < gaps; ++gap) {
        done.insert(2 * gap);
    }
    WorkQueue queue;
    queue.add({{{1}}, 2 * gaps}, {}, done, 1);
    EXPECT_EQ(queue.packs(), gaps);
    const auto batch = queue.take(gaps);
    ASSERT_EQ(batch.size(), 1U);
    EXPECT_EQ(std::tuple(batch[0].first, batch[0].stride, batch[0].count),
              std::tuple(1U, 2U, gaps));
    EXPECT_TRUE(queue.empty());
}

TEST(WorkQueues, DearItemsGoFirstAndAloneAndTinyOnesInBatches) {
    WorkQueue queue;
    queue.add({{{1}}, 1000}, {}, {}, 1);
    queue.add({{{2}}, 1}, {}, {}, 500);
    queue.sort();
    const auto first = queue.take(100);
    ASSERT_EQ(first.size(), 1U);
    EXPECT_EQ(first[0].point[0], 2);
    EXPECT_EQ(queue.take(100).at(0).count, 100U);
}

std::string advice_for(const std::string& config) {
    const Settings settings = settings_from_config(config);
    std::string all;
    for (const auto& advice : sampling_advice(settings, settings.points())) {
        all += advice.text + '\n';
    }
    return all;
}

TEST(SamplingAdvice, NamesAValueThatSilencesIt) {
    EXPECT_EQ(advice_for(""), "");
    for (const auto& [bad, good] : std::vector<std::pair<std::string, std::string>>{
             {"mu = 0.0433\nburn-in = 100", "burn-in = 540"},
             {"mu = 0.0433\nsamples = 256", "samples = 2048"},
             {"mu = 0.0433\nzeta = 5", "interval = 0.65"},
             {"mu = 1.5\nzeta = 0.6", "interval = 0.45"}}) {
        EXPECT_THAT(advice_for(bad), testing::HasSubstr("use " + good));
        std::string mended = good.starts_with("interval") ? bad : "mu = 0.0433";
        EXPECT_EQ(advice_for(mended.append("\n").append(good)), "");
    }
}

}  // namespace
}  // namespace rpswave::test
