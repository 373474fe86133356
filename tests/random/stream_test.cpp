#include <Random123/philox.h>
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "random/fill.hpp"
#include "support/instruction_sets.hpp"
#include "support/statistics.hpp"

namespace rpswave::test {
namespace {

TEST(Philox, Random123GivesItsPublishedVector) {
    const auto words = r123::Philox4x32_R<10>()({{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}},
                                                {{0xa4093822, 0x299f31d0}});
    EXPECT_EQ((PhiloxWords{words[0], words[1], words[2], words[3]}),
              (PhiloxWords{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(Philox, EveryInstructionSetEqualsRandom123) {
    const StreamKey key{{0xa4093822, 0xffffffff, 0x03707344}, 77};
    constexpr std::uint64_t first_position = 0x5'ffff'ffc0;
    on_each_instruction_set([&] {
        std::vector<std::uint64_t> first(64);
        std::vector<std::uint64_t> second(64);
        fill_random(key, StreamId::attempt_slots, first_position, first, second);
        for (std::uint32_t i = 0; i < first.size(); ++i) {
            const auto words = r123::Philox4x32_R<8>()(
                {{0xffffffc0 + i, 0x04000005, 77, 0x03707344}}, {{0xa4093822, 0xffffffff}});
            EXPECT_EQ(first[i], words[0] | std::uint64_t{words[1]} << 32);
            EXPECT_EQ(second[i], words[2] | std::uint64_t{words[3]} << 32);
        }
    });
}

TEST(StreamKeys, DependOnEveryValueAndItsPlace) {
    using Values = std::array<double, 2>;
    const std::set digests{StreamKey::of(1, Values{1, 2}, 0).digest,
                           StreamKey::of(1, Values{2, 1}, 0).digest,
                           StreamKey::of(1 + (1ULL << 32), Values{1, 2}, 0).digest,
                           StreamKey::of(1, Values{1, std::nextafter(2, 3)}, 0).digest};
    EXPECT_EQ(digests.size(), 4U);
    EXPECT_EQ(StreamKey::of(1, Values{0.0, 1}, 0).digest,
              StreamKey::of(1, Values{-0.0, 1}, 0).digest);
}

TEST(Poisson, HasItsMeanAndVariance) {
    for (const double mean : {0.01, 3.0, 10.5, 9000.0, 0x1p24}) {
        Stream stream({}, StreamId::attempt_counts);
        Moments draws(mean);
        for (int i = 0; i < 200'000; ++i) {
            draws.add(static_cast<double>(stream.poisson(mean)));
        }
        EXPECT_LT(distance(draws.mean(), mean), sigmas) << mean;
        EXPECT_LT(distance(draws.mean_square(), mean), sigmas) << mean;
        EXPECT_GT(distance(draws.mean(), mean + 0.03 * std::sqrt(mean)), sigmas) << mean;
    }
}

}  // namespace
}  // namespace rpswave::test
