#pragma once

#include "rpswave/cyclic/search/crossing.hpp"

namespace rpswave {

/// How many errors a slope or a margin must be from zero for a search to rely on its sign.
inline constexpr double significance = 4;

/// Where a search's readings so far put the root of the margin.
struct RootFit {
    Estimate root;
    double bias = 0;        ///< a further error, which more realisations would not lower
    bool sloped = false;    ///< otherwise the root is only a guess to steer by
    double next_width = 0;  ///< how far from the root to measure next, in its errors
};

/// One line through all the readings.
RootFit plain_root(std::span<const Reading> readings);

/// The slope is from all the readings, and the level from those nearest to `centre`. Small errors
/// would otherwise show the margin's curvature as a bias.
RootFit refined_root(std::vector<Reading> readings, double centre, double hopf_mu);

}  // namespace rpswave
