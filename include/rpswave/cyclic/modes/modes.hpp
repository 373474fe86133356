#pragma once

#include <cmath>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

/// The two Lorentzians that make up the spectrum at one wavenumber.
struct Modes {
    double total_damping = not_a_number;  ///< γ₀
    double total_noise = not_a_number;    ///< R₀
    double damping = not_a_number;        ///< γ, of the cyclic mode
    double frequency = not_a_number;
    double noise = not_a_number;      ///< R₁
    double diffusion = not_a_number;  ///< dγ/dq

    double quality() const { return frequency / (2 * damping); }

    /// In cells.
    double correlation_length() const { return std::sqrt(diffusion / damping); }
};

}  // namespace rpswave
