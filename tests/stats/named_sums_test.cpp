#include <gtest/gtest.h>

#include <cmath>

#include "rpswave/stats/means.hpp"

namespace rpswave::test {
namespace {

TEST(NamedSumSets, AddUpOnlyUnderTheSameSchema) {
    const Means narrow("band", {1}, {3, 5});
    const Means wide("band", {1}, {2, 6});
    PointSums first;
    PointSums second;
    narrow.add(std::vector{1.0}, first);
    narrow.add(std::vector{3.0}, second);
    wide.add(std::vector{10.0}, second);
    first.add_encoded(second.encode(false));
    EXPECT_EQ(narrow.estimates(first)[0].value, 2);
    EXPECT_EQ(narrow.estimates(first)[0].error, 1);
    EXPECT_EQ(wide.estimates(first)[0].value, 10);
    EXPECT_EQ(first.find(wide.schema())->realisations, 1U);
    EXPECT_TRUE(std::isnan(Means("absent", {1}).estimates(first)[0].value));
    Bytes cut = first.encode(false);
    cut.pop_back();
    EXPECT_THROW(second.add_encoded(cut), StorageError);
}

TEST(MeansOfSums, GiveTinyTermsTheirTrueError) {
    for (const double unit : {1e-6, 1e-9, 1e-20}) {
        const Means means("tiny", {1});
        PointSums sums;
        means.add(std::vector{unit}, sums);
        means.add(std::vector{3 * unit}, sums);
        EXPECT_NEAR(means.estimates(sums)[0].error / unit, 1, 1e-6);
    }
}

}  // namespace
}  // namespace rpswave::test
