#include "rpswave/engine/circuit/coins.hpp"

#include <numeric>

#include "rpswave/random/stream.hpp"

namespace rpswave {

Coins::Coins(std::span<const Threshold> thresholds) {
    std::vector<std::uint32_t> limits{coin_rows / 2};
    for (const Threshold threshold : thresholds) {
        const auto rank = static_cast<std::uint32_t>(threshold >> 64);
        limits.insert(limits.end(), {rank, rank + 1});
    }
    bytes_.resize(limits.size() * strip_bytes);
    // Any order of the ranks is exact, so every pack has the same. One at random leaves lanes
    // unalike.
    Stream chance({}, StreamId::start);
    std::vector<std::uint32_t> ranks(coin_rows);
    std::iota(ranks.begin(), ranks.end(), 0);
    for (int bit = 0; bit < 8; ++bit) {
        for (std::size_t last = coin_rows - 1; last > 0; --last) {
            std::swap(ranks[last], ranks[chance() % (last + 1)]);
        }
        for (std::size_t strip = 0; strip < limits.size(); ++strip) {
            for (std::size_t row = 0; row < strip_bytes; ++row) {
                bytes_[strip * strip_bytes + row] |= static_cast<std::uint8_t>(
                    (ranks[row % coin_rows] < limits[strip] ? 1 : 0) << bit);
            }
        }
    }
}

}  // namespace rpswave
