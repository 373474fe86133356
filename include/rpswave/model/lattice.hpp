#pragma once

#include <cstddef>

namespace rpswave {

/// A periodic ring or square. Cells are numbered row by row, and a ring is a single row.
struct Lattice {
    std::size_t side = 1;
    std::size_t dimensions = 1;

    std::size_t rows() const { return dimensions == 2 ? side : 1; }
    std::size_t cells() const { return side * rows(); }

    /// Each cell owns the edge to its next cell along each axis. A lone cell has none.
    std::size_t edges_per_cell() const { return side > 1 ? dimensions : 0; }

    std::size_t next(std::size_t cell, std::size_t axis) const {
        if (axis == 1) {
            return (cell + side) % cells();
        }
        return cell % side == side - 1 ? cell + 1 - side : cell + 1;
    }

    /// The lattice rate of a diffusivity on a domain of side `length`: (2/z) δ / a².
    double rate_of(double diffusivity, double length) const {
        const double spacing = length / static_cast<double>(side);
        return diffusivity / (static_cast<double>(dimensions) * spacing * spacing);
    }

    bool operator==(const Lattice&) const = default;
};

}  // namespace rpswave
