#pragma once

// Interpolation with an honest error, for noisy samples of a smooth curve (Matheron's intrinsic
// kriging). The curve is any straight line plus a random bend, whose size is known roughly. Unlike
// a line through the nearest samples, it cannot get worse with one more sample.

#include <span>
#include <vector>

namespace rpswave {

struct Bend {
    double size;   ///< the usual second derivative
    double reach;  ///< the distance over which that changes
};

struct Kriging {
    std::vector<double> weights;        ///< of the samples, for the curve's value
    std::vector<double> slope_weights;  ///< and for its derivative
    double bend_variance = 0;           ///< of the value, apart from the samples' noise
};

/// At x = 0, from two or more samples at distinct `places`, with these variances.
Kriging krige(std::span<const double> places, std::span<const double> variances, const Bend& bend);

}  // namespace rpswave
