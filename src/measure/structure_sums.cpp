#include "rpswave/measure/structure_sums.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rpswave {

std::vector<double> ring_radii(const Lattice& lattice) {
    const std::size_t half = lattice.side / 2;
    const bool has_corners = lattice.dimensions == 2 && shell_of(half, half) > half;
    // The modes next to the corner are the farthest that share a ring.
    std::vector<double> radii(1 + (has_corners ? std::max(half, shell_of(half, half - 1)) : half));
    std::iota(radii.begin(), radii.end(), 0.0);
    if (has_corners) {
        radii.push_back(std::hypot(half, half));
    }
    return radii;
}

StructureSums::StructureSums(const Lattice& lattice)
    : lattice_(lattice), rings_(ring_radii(lattice).size()), fft_(lattice.side) {
    const auto folded = [&](std::size_t n) { return std::min(n, lattice.side - n); };
    std::vector<double> sizes(rings_);
    places_.reserve(lattice.cells());
    for (std::size_t mode = 0; mode < lattice.cells(); ++mode) {
        const std::size_t x = folded(mode % lattice.side);
        const std::size_t y = folded(mode / lattice.side);
        const bool is_corner = rings_ > shell_count(lattice) && std::min(x, y) == lattice.side / 2;
        const std::size_t ring = is_corner ? rings_ - 1 : shell_of(x, y);
        ++sizes[ring];
        places_.push_back({static_cast<std::uint32_t>(ring), static_cast<std::uint32_t>(rings_ + x),
                           static_cast<std::uint32_t>(rings_ + (lattice.dimensions == 1 ? x : y)),
                           0});
    }
    for (Places& places : places_) {
        places.share = 1 / sizes[places.ring];
    }
}

std::vector<double> StructureSums::correlation(std::span<const double> sums) {
    const std::size_t shells = shell_count(lattice_);
    std::ranges::copy(sums.subspan(rings_, shells), fft_.input().begin());
    std::vector<double> values;
    for (const Complex sum : fft_.run().first(shells)) {
        values.push_back(sum.real() / (2 * static_cast<double>(lattice_.cells())));
    }
    return values;
}

}  // namespace rpswave
