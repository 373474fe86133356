#include <gtest/gtest.h>

#include "rpswave/analysis/comparison.hpp"
#include "rpswave/stats/student.hpp"

namespace rpswave::test {
namespace {

TEST(StudentErrors, MatchThePublishedTable) {
    EXPECT_NEAR(student_errors(1.959964, 8), 2.365, 1e-3);
    EXPECT_NEAR(student_errors(3.290527, 8), 5.408, 1e-3);
    EXPECT_TRUE(agrees({1.4, 0.1}, 1, 0.01, 8));
    EXPECT_FALSE(agrees({1.4, 0.1}, 1, 0.01, 32));
}

}  // namespace
}  // namespace rpswave::test
