#include "rpswave/measure/mode_fit.hpp"

#include <cmath>

#include "rpswave/measure/shells.hpp"

namespace rpswave {
namespace {

/// C(l) = amplitude · ratio^l
struct Exponential {
    Complex ratio;
    double amplitude = not_a_number;
};

/// Solves Σ conj(ρ)^l [C(l + 1) − ρ C(l)] = 0. Any weights would give the true ρ for a true
/// exponential; these look at the mode over its own lifetime.
Exponential fit_exponential(const std::vector<Complex>& lags) {
    Exponential fit{lags[1] / lags[0]};
    for (int pass = 0; pass < 6; ++pass) {
        const Complex step = std::conj(fit.ratio) / std::max(1.0, std::abs(fit.ratio));
        Complex weight = 1;
        Complex later;
        Complex earlier;
        double norm = 0;
        for (std::size_t lag = 0; lag + 1 < lags.size() && squared_modulus(weight) > 1e-12; ++lag) {
            later += weight * lags[lag + 1];
            earlier += weight * lags[lag];
            norm += squared_modulus(weight);
            weight *= step;
        }
        fit = {later / earlier, earlier.real() / norm};
    }
    return fit;
}

/// Ensemble means of the autocovariances.
struct Averages {
    const LagLayout& layout;
    const std::vector<double>& values;

    std::vector<Complex> cyclic(std::size_t probe) const { return layout.cyclic(values, probe); }

    /// About the ensemble's mean: each record's own mean would bias the damping by 1/length.
    std::vector<Complex> total() const {
        std::vector<Complex> lags(layout.lags);
        for (std::size_t lag = 0; lag < lags.size(); ++lag) {
            lags[lag] = values[layout.total_at(lag)] - square(values[layout.mean_at()]);
        }
        return lags;
    }
};

/// Weights for the slope of γ against q: each probe's inverse variance as a first-order
/// autoregression, or zero where it has decayed into the noise within one interval.
std::vector<double> probe_weights(const Averages& averages, double noise_floor) {
    std::vector<double> weights(averages.layout.probes.size());
    for (std::size_t probe = 1; probe < weights.size(); ++probe) {
        const double ratio = std::abs(fit_exponential(averages.cyclic(probe)).ratio);
        if (ratio > std::max(0.1, noise_floor) && ratio < 1) {
            weights[probe] = square(ratio) / (1 - square(ratio));
        }
    }
    return weights;
}

Modes fit_modes(const Averages& averages, double interval, const std::vector<double>& weights) {
    const auto damping_of = [interval](const Exponential& fit) {
        return -std::log(std::abs(fit.ratio)) / interval;
    };
    const Exponential total = fit_exponential(averages.total());
    const Exponential cyclic = fit_exponential(averages.cyclic(0));
    Modes modes;
    modes.total_damping = damping_of(total);
    modes.total_noise = 2 * modes.total_damping * total.amplitude;
    modes.damping = damping_of(cyclic);
    modes.frequency = std::arg(cyclic.ratio) / interval;
    modes.noise = 2 * modes.damping * cyclic.amplitude;

    double rise = 0;
    double run = 0;
    for (std::size_t probe = 1; probe < weights.size(); ++probe) {
        if (weights[probe] > 0) {
            const auto& layout = averages.layout;
            const double q = laplacian_weight(layout.probes[probe], layout.lattice.side);
            const double damping = damping_of(fit_exponential(averages.cyclic(probe)));
            rise += weights[probe] * q * (damping - modes.damping);
            run += weights[probe] * q * q;
        }
    }
    modes.diffusion = run > 0 ? rise / run : not_a_number;
    return modes;
}

std::vector<Complex> residuals_of(std::vector<Complex> lags) {
    const Exponential fit = fit_exponential(lags);
    Complex model = fit.amplitude;
    for (Complex& lag : lags) {
        lag -= model;
        model *= fit.ratio;
    }
    return lags;
}

}  // namespace

ModeFit::ModeFit(const LagLayout& layout, double interval, const Resamples& means)
    : interval_(interval) {
    if (means.realisations == 0 || layout.lags < 4) {
        return;
    }
    // A mode whose correlation over one interval is below this cannot be told from white noise.
    const double noise_floor =
        4 / std::sqrt(means.realisations * static_cast<double>(layout.samples));
    const Averages averages{layout, means.whole};
    if (!(std::abs(fit_exponential(averages.cyclic(0)).ratio) > noise_floor)) {
        return;
    }
    const auto weights = probe_weights(averages, noise_floor);
    // Without selection the lattice fills up, and the total then never changes.
    const bool total_is_silent = averages.total()[0].real() < 1e-12 * averages.cyclic(0)[0].real();
    const auto fit = [&](const Averages& of) {
        Fit found{fit_modes(of, interval, weights), residuals_of(of.cyclic(0))};
        if (total_is_silent) {
            found.modes.total_damping = not_a_number;
            found.modes.total_noise = 0;
        }
        return found;
    };
    fits_ = {fit(averages), {}, means.weights};
    if (!total_is_silent && !(fit_exponential(averages.total()).ratio.real() > noise_floor)) {
        fits_.whole.modes.total_damping = fits_.whole.modes.total_noise = not_a_number;
    }
    for (const auto& replica : means.replicas) {
        fits_.replicas.push_back(fit({layout, replica}));
    }
}

Estimate ModeFit::estimate(const std::function<double(const Modes&)>& quantity) const {
    return fits_.estimate([&](const Fit& fit) { return quantity(fit.modes); });
}

double ModeFit::chi_square() const {
    // Lags beyond three lifetimes hold only noise, and would dilute a misfit.
    const double lifetime = 1 / std::max(0.0, fits_.whole.modes.damping * interval_);
    double sum = 0;
    double terms = 0;
    for (std::size_t lag = 1; lag < fits_.whole.residuals.size(); ++lag) {
        const auto real =
            fits_.estimate([lag](const Fit& fit) { return fit.residuals[lag].real(); });
        const auto imag =
            fits_.estimate([lag](const Fit& fit) { return fit.residuals[lag].imag(); });
        sum +=
            (square(real.value) + square(imag.value)) / (square(real.error) + square(imag.error));
        if (++terms > 3 * lifetime + 2) {
            break;
        }
    }
    return std::isfinite(sum) && terms > 0 ? sum / terms : not_a_number;
}

}  // namespace rpswave
