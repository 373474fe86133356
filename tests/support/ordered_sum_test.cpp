#include "rpswave/support/ordered_sum.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace rpswave::test {
namespace {

TEST(OrderedSums, AddFourAtATimeAndThenOneByOne) {
    // A 1 that is added to this alone is lost, but a 2 is kept.
    constexpr double large = 0x1p53;
    EXPECT_EQ(ordered_sum({}), 0);
    EXPECT_EQ(ordered_sum(std::vector<double>{large, 1, 1, 1}), large + 2);
    EXPECT_EQ(ordered_sum(std::vector<double>{large, 0, 0, 0, 1, 0, 1, 0}), large + 2);
    EXPECT_EQ(ordered_sum(std::vector<double>{large, 0, 0, 0, 1, 1, 1}), large);
}

}  // namespace
}  // namespace rpswave::test
