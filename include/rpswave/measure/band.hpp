#pragma once

#include <cstddef>

namespace rpswave {

/// Frequency bins first … end − 1 at k = 0.
struct Band {
    std::size_t first = 0;
    std::size_t end = 0;
};

}  // namespace rpswave
