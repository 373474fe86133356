#pragma once

#include <cstdint>
#include <span>

#include "rpswave/model/lattice.hpp"
#include "rpswave/model/reactions.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {

/// The shortest way from the centre, squared, in cells. The centre is cell `side`/2 on each axis.
double squared_distance_from_centre(const Lattice& lattice, std::size_t cell);

/// Individuals that are put in each cell of a region, after the start.
struct Placement {
    /// In cells, with both ends.
    struct Range {
        double low = -infinity, high = infinity;
        bool has(double value) const { return value >= low && value <= high; }
    };

    bool covers(const Lattice& lattice, std::size_t cell) const;
    /// They fill vacancies first. Then each replaces the commonest other species, the first among
    /// equals, for as long as there is any.
    void put_in(std::span<std::int32_t> cell, std::int32_t capacity) const;

    Content species = 0;
    std::int32_t count = 0;
    Range x{}, y{}, r{};
};

}  // namespace rpswave
