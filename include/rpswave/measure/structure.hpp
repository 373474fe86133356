// Patterns in space at one time: the static structure factor, and what follows from it.
#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/measure/shells.hpp"

namespace rpswave {

ObservableType structure_observable();

/// Turns the mean of |Σ ξ exp(−ikx)|² / V in each mode into its mean on each shell, and into the
/// correlation along the axes. Both have `shell_count` values.
class StructureSums {
public:
    explicit StructureSums(const Lattice& lattice);

    /// Sums by shell, and then by the mode number along an axis.
    static std::size_t size(const Lattice& lattice) { return 2 * shell_count(lattice); }

    /// The modes are numbered row by row over the whole plane.
    void add(std::size_t mode, double power, std::span<double> sums) const {
        const Places& places = places_[mode];
        sums[places.shell] += power * places.share;
        sums[places.along_x] += power;
        sums[places.along_y] += power;
    }

    std::vector<double> correlation(std::span<const double> sums);

private:
    struct Places {
        std::uint32_t shell, along_x, along_y;
        double share;  ///< of its shell; 0 in the corners
    };

    Lattice lattice_;
    std::vector<Places> places_;
    ComplexFft fft_;
};

/// 2π over the k of the highest shell; NaN if that is k = 0, or if there is no pattern at all.
double wavelength_of(std::span<const double> structure, double length);

}  // namespace rpswave
