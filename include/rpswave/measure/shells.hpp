#pragma once

#include <vector>

#include "rpswave/model/lattice.hpp"

namespace rpswave {

inline std::size_t shell_count(const Lattice& lattice) {
    return lattice.side / 2 + 1;
}

/// 2 − 2 cos(2πn/side): minus the eigenvalue of the ring's Laplacian.
double laplacian_weight(std::size_t n, std::size_t side);

/// The shell of the mode numbers x and y.
std::size_t shell_of(std::size_t x, std::size_t y);

/// Groups spatial modes by |n| rounded to the nearest integer.
struct Shells {
    /// A mode of the half plane that a real transform gives.
    struct Mode {
        std::size_t shell;  ///< `sizes.size()` or more in the corners, which no shell keeps
        bool mirrored;      ///< it also stands for −n, which the half plane lacks
        double q;           ///< `laplacian_weight` summed over the axes

        double copies() const { return mirrored ? 2 : 1; }
    };

    explicit Shells(const Lattice& lattice);

    bool keeps(const Mode& mode) const { return mode.shell < sizes.size(); }

    std::vector<Mode> modes;    ///< [row][0 … side/2]
    std::vector<double> sizes;  ///< modes of the whole plane in each shell
};

}  // namespace rpswave
