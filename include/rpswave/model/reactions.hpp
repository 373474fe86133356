#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "rpswave/cyclic/rates.hpp"

namespace rpswave {

/// What a slot holds: species 0, 1 or 2, or `vacancy`.
using Content = std::uint8_t;
inline constexpr Content vacancy = 3;
inline constexpr std::size_t content_count = 4;

using ContentPair = std::array<Content, 2>;

/// Where a reaction finds its second slot.
enum class Reach {
    slot,  ///< it needs none; the propensity is rate · n[first]
    cell,  ///< in the same cell; the propensity is rate · n[first] · n[second] / N
    edge,  ///< in the next cell along an axis, with the same form
};

struct Reaction {
    Reach reach;
    ContentPair before;
    ContentPair after;
    double rate;
};

/// The model, written once for every engine. Reactions with rate zero are left out.
std::vector<Reaction> reaction_table(const Rates& rates);

}  // namespace rpswave
