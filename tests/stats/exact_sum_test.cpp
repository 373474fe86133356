#include "rpswave/stats/exact_sum.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "rpswave/random/stream.hpp"

namespace rpswave::test {
namespace {

std::vector<double> wild_terms(std::size_t count) {
    Stream random({}, StreamId::start);
    std::vector<double> terms(count);
    std::ranges::generate(terms, [&] {
        const double mantissa = unit_interval(random()) - 0.5;
        return std::ldexp(mantissa, static_cast<int>(random() % 90) - 30);
    });
    return terms;
}

TEST(ExactSums, DoNotDependOnOrderOrGrouping) {
    auto terms = wild_terms(1000);
    ExactSum in_order;
    for (const double term : terms) {
        in_order.add(term, 96);
    }
    std::ranges::sort(terms);
    std::array<ExactSum, 3> groups{};
    for (std::size_t i = 0; i < terms.size(); ++i) {
        groups[i % 3].add(terms[i], 96);
    }
    groups[2] += groups[0];
    EXPECT_EQ(groups[1] += groups[2], in_order);
}

TEST(ExactSums, CancelExactly) {
    ExactSum sum;
    for (const double sign : {1, -1}) {
        for (const double term : wild_terms(1000)) {
            sum.add(sign * std::abs(term), 96);
        }
        EXPECT_EQ(sum == ExactSum{}, sign < 0);
    }
}

TEST(ExactSums, KeepASmallTermBesideHugeOnes) {
    ExactSum sum;
    for (const double term : {1e17, -0.375, 0.0, 1e-300, -1e17}) {
        sum.add(term, 96);
    }
    EXPECT_EQ(sum.value(96), -0.375);
}

TEST(ExactSums, RefuseWhatTheyCannotHold) {
    for (const double term : {0x1p68, HUGE_VAL, std::nan("")}) {
        EXPECT_THROW(ExactSum().add(term, 96), std::overflow_error);
    }
}

TEST(ExactSums, SurviveEncoding) {
    std::vector<ExactSum> sums(2);
    for (const double term : wild_terms(500)) {
        sums.emplace_back().add(term, 96);
        EXPECT_NEAR(sums.back().value(96), term, 0x1p-96);
    }
    Bytes encoded = encode_sums(sums);
    std::vector<ExactSum> decoded(sums.size());
    add_encoded_sums(encoded, decoded);
    EXPECT_EQ(decoded, sums);
    encoded.pop_back();
    EXPECT_THROW(add_encoded_sums(encoded, decoded), StorageError);
}

}  // namespace
}  // namespace rpswave::test
