#include "rpswave/cluster/checkpoint_interval.hpp"

#include <gtest/gtest.h>

namespace rpswave {
namespace {

TEST(CheckpointInterval, GrowsToFiveMinutesWhereSavingIsCheap) {
    EXPECT_EQ(checkpoint_interval({}, 0, 0), 10);
    EXPECT_EQ(checkpoint_interval({}, 30, 0.1), 60);
    EXPECT_EQ(checkpoint_interval({}, 1e5, 0.1), 300);
}

TEST(CheckpointInterval, KeepsSavingBelowATwentiethOfADay) {
    for (const double cost : {1.0, 10.0, 60.0, 150.0}) {
        double saving = cost;  // at the end
        double age = checkpoint_interval({}, 0, 0);
        while (age < 24 * 3600) {
            saving += cost;
            age += cost + checkpoint_interval({}, age + cost, cost);
        }
        EXPECT_LT(saving / age, 0.05) << cost;
    }
}

TEST(CheckpointInterval, IsAtMostAnHourUnlessItIsGiven) {
    EXPECT_EQ(checkpoint_interval({}, 1e5, 1000), 3600);
    EXPECT_EQ(checkpoint_interval(300, 1e5, 1000), 300);
    EXPECT_EQ(checkpoint_interval(7200, 1e5, 0), 7200);
}

}  // namespace
}  // namespace rpswave
