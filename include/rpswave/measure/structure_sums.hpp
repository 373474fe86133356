#pragma once

#include <span>
#include <vector>

#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/shells.hpp"

namespace rpswave {

/// The |n| of each ring of modes. The first are the shells. On the square, the rest are the rings
/// that fit only in the corners of k-space, and last the corner itself, which is a checkerboard.
std::vector<double> ring_radii(const Lattice& lattice);

/// Turns the mean of |Σ ξ exp(−ikx)|² / V in each mode into its mean on each ring, and into the
/// correlation along the axes.
class StructureSums {
public:
    explicit StructureSums(const Lattice& lattice);

    /// Sums by ring, and then by the mode number along an axis.
    static std::size_t size(const Lattice& lattice) {
        return ring_radii(lattice).size() + shell_count(lattice);
    }

    /// The modes are numbered row by row over the whole plane.
    void add(std::size_t mode, double power, std::span<double> sums) const {
        const Places& places = places_[mode];
        sums[places.ring] += power * places.share;
        sums[places.along_x] += power;
        sums[places.along_y] += power;
    }

    /// It has `shell_count` values.
    std::vector<double> correlation(std::span<const double> sums);

private:
    struct Places {
        std::uint32_t ring, along_x, along_y;
        double share;  ///< of its ring
    };

    Lattice lattice_;
    std::size_t rings_;
    std::vector<Places> places_;
    ComplexFft fft_;
};

}  // namespace rpswave
