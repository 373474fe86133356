#pragma once

#include <cmath>
#include <functional>

#include "rpswave/measure/mode_probe.hpp"
#include "rpswave/stats/jackknife.hpp"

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

/// Fits one exponential to each mode's autocovariance; docs/mustar.md gives the method. The
/// errors come from leaving out each group of realisations in turn (the jackknife).
class ModeFit {
public:
    ModeFit(const LagLayout& layout, double interval, const Resamples& means);

    const Modes& modes() const { return fits_.whole.modes; }

    /// Any function of the modes at k = 0, with its standard error.
    Estimate estimate(const std::function<double(const Modes&)>& quantity) const;

    /// The cyclic mode's mean squared residual in units of its error; near 1 for a good fit.
    double chi_square() const;

private:
    struct Fit {
        Modes modes;
        std::vector<Complex> residuals;
    };

    double interval_;
    Jackknife<Fit> fits_;
};

}  // namespace rpswave
