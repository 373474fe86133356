#include "rpswave/model/placement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rpswave {

double squared_distance_from_centre(const Lattice& lattice, std::size_t cell) {
    const auto along = [&](std::size_t place) {
        const std::size_t centre = lattice.side / 2;
        return square(static_cast<double>(place) - static_cast<double>(centre));
    };
    return along(cell % lattice.side) + (lattice.dimensions == 2 ? along(cell / lattice.side) : 0);
}

bool Placement::covers(const Lattice& lattice, std::size_t cell) const {
    const std::size_t row = cell / lattice.side;
    return x.has(static_cast<double>(cell % lattice.side)) && y.has(static_cast<double>(row)) &&
           r.has(std::sqrt(squared_distance_from_centre(lattice, cell)));
}

void Placement::put_in(std::span<std::int32_t> cell, std::int32_t capacity) const {
    const std::int32_t own = std::min(capacity, cell[species] + count);
    cell[species] = 0;
    const std::int32_t room = capacity - own;
    const auto kept_below = [&](std::int32_t level) {
        return std::accumulate(
            cell.begin(), cell.end(), 0,
            [level](std::int32_t sum, std::int32_t other) { return sum + std::min(other, level); });
    };
    // The others are cut down to the highest level at which they fit. Any room that is left goes
    // to the last of those that were cut.
    std::int32_t level = 0;
    for (std::int32_t step = 1 << 27; step > 0; step /= 2) {
        level += kept_below(level + step) <= room ? step : 0;
    }
    std::int32_t spare = room - kept_below(level);
    for (std::size_t other = cell.size(); other-- > 0;) {
        if (cell[other] > level) {
            cell[other] = level + (spare-- > 0 ? 1 : 0);
        }
    }
    cell[species] = own;
}

}  // namespace rpswave
