#include "rpswave/stats/tally.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <boost/random/normal_distribution.hpp>

#include "rpswave/random/stream.hpp"
#include "rpswave/stats/packs.hpp"
#include "support/statistics.hpp"

namespace rpswave::test {
namespace {

TEST(Tallies, GiveTheSameBitsHoweverAPackIsSplit) {
    constexpr std::uint32_t width = 16;
    const Means bins("bins", {43}, {}, true);
    const GroupedMeans groups("groups", 43);
    Stream random({}, StreamId::start);
    std::vector<std::vector<double>> terms(width, std::vector<double>(43));
    for (auto& row : terms) {
        std::ranges::generate(row, [&] {
            return std::ldexp(unit_interval(random()), static_cast<int>(random() % 40) - 18);
        });
    }
    const auto sums_split_at = [&](std::uint32_t split) {
        PointSums sums;
        Tally tally(width);
        for (const std::uint32_t end : {split, width}) {
            for (std::uint32_t lane = 0; lane < end; ++lane) {
                end == width&& lane < split ? tally.begin_repeat() : tally.begin(lane);
                tally.add(bins, terms[lane]);
                tally.add(groups, terms[lane]);
            }
            tally.commit(sums);
        }
        return sums;
    };
    const PointSums whole = sums_split_at(0);
    for (const std::uint32_t split : {1U, 5U, 15U}) {
        EXPECT_EQ(sums_split_at(split).encode(true), whole.encode(true));
        EXPECT_EQ(sums_split_at(split).encode(false), whole.encode(false));
    }

    PointSums plain;
    std::ranges::for_each(terms, [&](const auto& row) { bins.add(row, plain); });
    for (std::size_t i = 0; i < 43; ++i) {
        EXPECT_EQ(bins.estimates(whole)[i].value, bins.estimates(plain)[i].value);
        EXPECT_NEAR(bins.estimates(whole)[i].error / bins.estimates(plain)[i].error, 1, 1e-12);
    }
}

TEST(Tallies, TakeErrorsAcrossTiedPacksOnceThereAreSixteen) {
    constexpr std::uint32_t width = 8;
    const Means means("means", {1});
    const GroupedMeans groups("groups", 1);
    Stream random({}, StreamId::start);
    boost::random::normal_distribution<double> normal;
    for (const std::uint32_t packs : {15U, 16U, 40U}) {
        std::array<Moments, 2> ratios;
        for (int trial = 0; trial < 300; ++trial) {
            PointSums sums;
            Tally tally(width);
            for (std::uint32_t pack = 0; pack < packs; ++pack) {
                const double shared = normal(random);
                for (std::uint32_t lane = 0; lane < width; ++lane) {
                    const std::array term{shared + normal(random)};
                    tally.begin(pack * width + lane);
                    tally.add(means, term);
                    tally.add(groups, term);
                }
                tally.commit(sums);
            }
            const Resamples resampled = groups.resample(sums);
            const Jackknife<std::vector<double>> jackknife{resampled.whole, resampled.replicas,
                                                           resampled.weights};
            const double variance = (1 + 1.0 / width) / packs;
            ratios[0].add(square(means.estimates(sums)[0].error) / variance);
            ratios[1].add(
                square(jackknife.estimate([](const auto& array) { return array[0]; }).error) /
                variance);
        }
        for (const Moments& ratio : ratios) {
            EXPECT_EQ(distance(ratio.mean(), 1) < sigmas, packs >= 16) << packs;
        }
    }
}

TEST(Tallies, NeverMixPacksOfTwoWidths) {
    const Means means("x", {1});
    PointSums sums;
    std::uint32_t done = 0;
    for (const std::uint32_t width : {4U, 2U}) {
        Tally tally(width);
        for (int pack = 0; pack < 20; ++pack) {
            for (std::uint32_t lane = 0; lane < width; ++lane) {
                tally.begin(done++);
                tally.add(means, std::array{1.0 * pack});
            }
            tally.commit(sums);
        }
        EXPECT_EQ(packs_for_errors(sums, done).packs, width == 4 ? 20 : 0);
    }
}

}  // namespace
}  // namespace rpswave::test
