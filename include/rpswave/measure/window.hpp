#pragma once

#include <cmath>
#include <vector>

#include "rpswave/model/sampling.hpp"

namespace rpswave {

/// The window, scaled so that its squares sum to 1. A lone sample gets no taper.
inline std::vector<double> unit_window(const Sampling& sampling) {
    const auto size = static_cast<double>(sampling.samples);
    std::vector<double> weights(sampling.samples, 1.0);
    double energy = 0;
    for (std::size_t t = 0; t < weights.size(); ++t) {
        if (sampling.window == Window::hann && size > 1) {
            weights[t] = square(std::sin(std::numbers::pi * static_cast<double>(t) / size));
        }
        energy += square(weights[t]);
    }
    for (double& weight : weights) {
        weight /= std::sqrt(energy);
    }
    return weights;
}

}  // namespace rpswave
