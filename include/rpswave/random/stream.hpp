#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>

namespace rpswave {

inline constexpr int philox_rounds = 8;

/// Every use of randomness has its own stream.
enum class StreamId : std::uint32_t {
    start = 0,
    direct_events = 1,
    attempt_counts = 2,
    attempt_places = 3,  ///< an attempt's cell and kind
    attempt_slots = 4,   ///< its two slots
    attempt_remainders = 5,
    clock = 6,
};

using PhiloxWords = std::array<std::uint32_t, 4>;

/// Names one realisation's randomness.
struct StreamKey {
    std::array<std::uint32_t, 3> digest{};  ///< of the seed and the parameter values
    std::uint32_t realisation = 0;

    static StreamKey of(std::uint64_t seed, std::span<const double> parameters,
                        std::uint32_t realisation);

    std::array<std::uint32_t, 2> philox_key() const { return {digest[0], digest[1]}; }

    /// A stream has 2⁵⁶ positions.
    PhiloxWords counter(StreamId stream, std::uint64_t position) const {
        const auto high = static_cast<std::uint32_t>(position >> 32);
        return {static_cast<std::uint32_t>(position),
                high | static_cast<std::uint32_t>(stream) << 24, realisation, digest[2]};
    }

    /// The 128 random bits at a position of a stream, as two halves.
    std::array<std::uint64_t, 2> bits(StreamId stream, std::uint64_t position) const;
};

/// Uniform on (0, 1], with full relative precision near 0 down to 2⁻⁶³.
inline double unit_interval(std::uint64_t bits) {
    return (static_cast<double>(static_cast<std::int64_t>(bits >> 1)) + 0.5) * 0x1p-63;
}

/// Reads a stream in order, as a generator for Boost.Random's distributions.
class Stream {
public:
    using result_type = std::uint64_t;

    Stream(const StreamKey& key, StreamId id, std::uint64_t position = 0)
        : key_(key), id_(id), position_(position) {}

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
    result_type operator()() { return key_.bits(id_, position_++)[0]; }

    std::uint64_t poisson(double mean);
    std::int64_t binomial(std::int64_t trials, double probability);
    std::uint64_t position() const { return position_; }

private:
    StreamKey key_;
    StreamId id_;
    std::uint64_t position_;
};

}  // namespace rpswave
