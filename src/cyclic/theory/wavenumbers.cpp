#include "rpswave/cyclic/theory/wavenumbers.hpp"

#include <algorithm>

#include "rpswave/measure/shells.hpp"

namespace rpswave {

Wavenumbers::Wavenumbers(const Lattice& its_lattice) : lattice(its_lattice) {
    const std::size_t side = lattice.side;
    const bool square = lattice.dimensions == 2;
    for (std::size_t x = 0; x <= side / 2; ++x) {
        for (std::size_t y = 0; y <= (square ? x : 0); ++y) {
            waves.push_back({x, y, laplacian_weight(x, side) + laplacian_weight(y, side), 0});
        }
    }
    const auto folded = [side](std::size_t n) { return std::min(n, side - n); };
    for (std::size_t cell = 0; cell < lattice.cells(); ++cell) {
        const auto [y, x] = std::minmax({folded(cell / side), folded(cell % side)});
        wave_at.push_back(square ? x * (x + 1) / 2 + y : x);
        waves[wave_at.back()].share += 1 / static_cast<double>(lattice.cells());
    }
}

}  // namespace rpswave
