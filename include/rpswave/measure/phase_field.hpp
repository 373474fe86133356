#pragma once

#include <vector>

#include "rpswave/measure/snapshots.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// The phase of ψ = Σ exp(2πi s/S) n_s on the square, once ψ is smoothed with a Gaussian.
class PhaseField {
public:
    /// `smoothing` is the standard deviation, in cells.
    PhaseField(const System& system, double smoothing);

    struct Shape {
        double cores;      ///< squares of four cells round which the phase winds, either way
        double gradient;   ///< the median of its size, in radians to a cell
        double amplitude;  ///< the mean size of ψ
    };
    void take(const SnapshotBlock& block);
    /// At one of that block's times.
    Shape shape_at(std::size_t time);

private:
    /// From `field_` to `spare_`, which then change places. Neighbours are `stride` cells apart.
    void smooth_along(std::size_t stride);

    struct Tap {
        std::size_t offset;
        double weight;
    };

    std::size_t species_, side_;
    std::vector<Tap> taps_;
    std::vector<double> field_, spare_;  ///< [cell][real or imaginary part][time]
    std::vector<double> phases_, along_x_, along_y_, gradients_;
};

}  // namespace rpswave
