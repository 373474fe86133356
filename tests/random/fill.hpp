#pragma once

#include <span>

#include "rpswave/random/stream.hpp"

namespace rpswave {

/// A multiple of the positions that any instruction set makes at once.
inline constexpr std::size_t fill_granularity = 32;

/// `StreamKey::bits` at consecutive positions, by vector instructions. `position` and the length
/// are multiples of `fill_granularity`, and the range does not cross a multiple of 2³².
void fill_random(const StreamKey& key, StreamId stream, std::uint64_t position,
                 std::span<std::uint64_t> first_halves, std::span<std::uint64_t> second_halves);

}  // namespace rpswave
