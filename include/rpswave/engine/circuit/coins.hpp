// Every lane's uniform number, from one random word that all share. The word's low bits pick a row,
// at which each lane has a rank of its own, and its other bits begin a fraction that they all add.
// Over all rows a lane meets each rank once, so its own chances are exact.
#pragma once

#include <span>
#include <vector>

#include "rpswave/engine/circuit/intervals.hpp"
#include "rpswave/engine/circuit/plane.hpp"

namespace rpswave {

inline constexpr std::uint32_t coin_rows = 1U << rank_bits;

/// A strip has a byte for each row. The plane that begins at a row's byte has the lanes whose rank
/// is below some limit.
class Coins {
public:
    static constexpr std::uint32_t strip_bytes = coin_rows + sizeof(Plane);

    explicit Coins(std::span<const Threshold> thresholds);

    /// For each threshold, the strip for a fraction that is not below its own, and then that for
    /// one that is.
    const std::uint8_t* strips() const { return bytes_.data() + strip_bytes; }
    /// A strip whose limit is a half.
    const std::uint8_t* fair() const { return bytes_.data(); }

private:
    std::vector<std::uint8_t> bytes_;
};

}  // namespace rpswave
