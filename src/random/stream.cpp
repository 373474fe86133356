#include "rpswave/random/stream.hpp"

#include <Random123/philox.h>

#include <bit>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

namespace rpswave {

StreamKey StreamKey::of(std::uint64_t seed, std::span<const double> parameters,
                        std::uint32_t realisation) {
    r123::Philox4x32::ctr_type state{};
    const auto absorb = [&state](std::uint64_t word) {
        state = r123::Philox4x32()(
            state, {{static_cast<std::uint32_t>(word), static_cast<std::uint32_t>(word >> 32)}});
    };
    absorb(seed);
    for (const double parameter : parameters) {
        absorb(std::bit_cast<std::uint64_t>(parameter + 0.0));  // −0 becomes +0
    }
    return {{state[0], state[1], state[2]}, realisation};
}

std::array<std::uint64_t, 2> StreamKey::bits(StreamId stream, std::uint64_t position) const {
    const auto at = counter(stream, position);
    const auto key = philox_key();
    const auto words =
        r123::Philox4x32_R<philox_rounds>()({{at[0], at[1], at[2], at[3]}}, {{key[0], key[1]}});
    return {words[0] | std::uint64_t{words[1]} << 32, words[2] | std::uint64_t{words[3]} << 32};
}

std::uint64_t Stream::poisson(double mean) {
    if (mean <= 0) {
        return 0;
    }
    return static_cast<std::uint64_t>(
        boost::random::poisson_distribution<std::int64_t>(mean)(*this));
}

std::int64_t Stream::binomial(std::int64_t trials, double probability) {
    if (trials == 0 || probability <= 0) {
        return 0;
    }
    if (probability >= 1) {
        return trials;
    }
    return boost::random::binomial_distribution<std::int64_t>(trials, probability)(*this);
}

}  // namespace rpswave
