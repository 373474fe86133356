#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "rpswave/model/sampling.hpp"

namespace rpswave {

/// Frequency bins first … end − 1 at k = 0.
struct Band {
    std::size_t first = 0;
    std::size_t end = 0;
};

/// The bins within one half width of a line, or the nearest three if it is narrower.
inline Band band_around(double frequency, double damping, const Sampling& sampling) {
    const double centre = frequency / sampling.omega(1);
    const double half_width = std::max(1.5, damping / sampling.omega(1));
    const auto last = static_cast<double>(sampling.frequencies());
    // Subtracting the mean touches the first two bins.
    const double first = std::min(last, std::max(2.0, std::ceil(centre - half_width)));
    const double end = std::clamp(std::floor(centre + half_width) + 1, first, last);
    return {static_cast<std::size_t>(first), static_cast<std::size_t>(end)};
}

}  // namespace rpswave
