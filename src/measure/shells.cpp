#include "rpswave/measure/shells.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

double laplacian_weight(std::size_t n, std::size_t side) {
    const double fraction = static_cast<double>(n) / static_cast<double>(side);
    return square(2 * std::sin(std::numbers::pi * fraction));
}

std::size_t shell_of(std::size_t x, std::size_t y) {
    return static_cast<std::size_t>(std::lround(std::hypot(x, y)));
}

Shells::Shells(const Lattice& lattice) : sizes(shell_count(lattice)) {
    const std::size_t side = lattice.side;
    for (std::size_t row = 0; row < lattice.rows(); ++row) {
        const std::size_t y = std::min(row, side - row);
        for (std::size_t x = 0; x <= side / 2; ++x) {
            const std::size_t shell = shell_of(x, y);
            const Mode mode{shell, x > 0 && 2 * x < side,
                            laplacian_weight(x, side) + laplacian_weight(y, side)};
            modes.push_back(mode);
            if (keeps(mode)) {
                sizes[shell] += mode.copies();
            }
        }
    }
}

}  // namespace rpswave
