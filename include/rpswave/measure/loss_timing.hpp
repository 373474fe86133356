// How a loss is timed from samples.
#pragma once

#include <algorithm>
#include <cmath>

namespace rpswave {

inline bool is_present(double total) {
    return total >= 0.5;  // the mean field has fractions
}

/// Each loss is taken to lie midway between two samples, and this is what that can do to their
/// mean, in intervals. If the density of the times is smooth, it moves by 1/12 times that density,
/// which is about one over their `scatter`. If a share `crowd` more of them fall in the first
/// interval than in the second, they may also crowd towards its start.
inline double midway_bias(double scatter, double crowd) {
    const double even_spread = 1 / std::sqrt(12.0);
    return std::max(1 / (12 * std::max(scatter, even_spread)), even_spread * crowd);
}

}  // namespace rpswave
