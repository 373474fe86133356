#pragma once

#include <vector>

#include "rpswave/model/lattice.hpp"

namespace rpswave {

/// The wavenumbers of a lattice, one for each set that its mirrors map onto each other.
struct Wavenumbers {
    struct Wave {
        std::size_t x, y;  ///< y ≤ x ≤ side/2
        double q;          ///< the Laplacian's weight
        double share;      ///< of all the lattice's wavenumbers
    };

    explicit Wavenumbers(const Lattice& its_lattice);

    /// Calls `visit` with the waves of p and of k − p, for every p of the lattice.
    template <class Visit>
    void for_each_split(std::size_t k, Visit visit) const {
        const std::size_t side = lattice.side;
        const Wave& whole = waves[k];
        for (std::size_t y = 0; y < lattice.rows(); ++y) {
            const std::size_t* row = &wave_at[y * side];
            const std::size_t* rest = &wave_at[(whole.y + side - y) % side * side];
            for (std::size_t x = 0; x < side; ++x) {
                visit(row[x], rest[x <= whole.x ? whole.x - x : whole.x + side - x]);
            }
        }
    }

    Lattice lattice;
    std::vector<Wave> waves;           ///< k = 0 first, and then the longest wave along an axis
    std::vector<std::size_t> wave_at;  ///< for each wavenumber, in the order of an FFT
};

}  // namespace rpswave
