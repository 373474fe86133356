#include "rpswave/cyclic/older/early_fit.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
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
        std::vector<Complex> lags(layout.lags.size());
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

/// The polynomial through the `order` values nearest to the step from `lag`, at `lag + part`.
Complex interpolate(const std::vector<Complex>& values, std::size_t lag, double part,
                    std::size_t order) {
    order = std::min(order, values.size());
    const std::size_t first = std::min(lag - std::min(lag, order / 2 - 1), values.size() - order);
    const double x = static_cast<double>(lag - first) + part;
    Complex sum;
    for (std::size_t i = 0; i < order; ++i) {
        double above = 1;
        double below = 1;
        for (std::size_t j = 0; j < order; ++j) {
            above *= j == i ? 1 : x - static_cast<double>(j);
            below *= j == i ? 1 : static_cast<double>(i) - static_cast<double>(j);
        }
        sum += above / below * values[first + i];
    }
    return sum;
}

/// Solves C′ = F as c′ = λc + (F − λC)/C(0), where λ = F(0)/C(0) leaves only a small remainder.
/// Time is in intervals.
std::vector<Complex> rebuild(const std::vector<Complex>& plain, std::vector<Complex> drift,
                             double noise, std::size_t order) {
    using Gauss = boost::math::quadrature::gauss<double, 4>;
    const Complex rate = drift[0] / plain[0];
    for (std::size_t lag = 0; lag < drift.size(); ++lag) {
        drift[lag] = (drift[lag] - rate * plain[lag]) / plain[0];
    }
    const Complex decay = std::exp(rate);
    std::vector<std::pair<double, Complex>> nodes;
    for (std::size_t i = 0; i < 4; ++i) {
        const double part = (1 + (i < 2 ? 1 : -1) * Gauss::abscissa()[i % 2]) / 2;
        nodes.emplace_back(part, 0.5 * Gauss::weights()[i % 2] * std::exp(rate * (1 - part)));
    }
    const double variance = noise / (-2 * rate.real());
    std::vector<Complex> lags{variance};
    for (std::size_t lag = 0; lag + 1 < plain.size(); ++lag) {
        Complex push;
        for (const auto& [part, weight] : nodes) {
            push += weight * interpolate(drift, lag, part, order);
        }
        lags.push_back(decay * lags.back() + variance * push);
    }
    return lags;
}

/// Plain and drift arrays to an array like the plain one.
std::vector<double> rebuild_all(const LagLayout& layout, const std::vector<double>& plain,
                                const std::vector<double>& drift, std::size_t order) {
    std::vector<double> refined(layout.size());
    const double mean = plain[layout.mean_at()];
    const auto total_of = [&](const std::vector<double>& array) {
        std::vector<Complex> lags;
        for (std::size_t lag = 0; lag < layout.lags.size(); ++lag) {
            lags.emplace_back(array[layout.total_at(lag)] - array[layout.mean_at()] * mean);
        }
        return lags;
    };
    if (const double noise = drift[layout.size()]; noise > 0) {  // or else it is silent
        const auto total = rebuild(total_of(plain), total_of(drift), noise, order);
        for (std::size_t lag = 0; lag < layout.lags.size(); ++lag) {
            refined[layout.total_at(lag)] = total[lag].real();
        }
    }
    // Only the damping is used at k > 0, so the noise at k = 0 serves as the scale for all.
    for (std::size_t probe = 0; probe < layout.probes.size(); ++probe) {
        const auto lags = rebuild(layout.cyclic(plain, probe), layout.cyclic(drift, probe),
                                  drift[layout.size() + 1], order);
        std::ranges::copy(
            lags, as_complex(std::span(refined).subspan(layout.cyclic_at(probe, 0))).begin());
    }
    return refined;
}

}  // namespace

Jackknife<Modes> early_plain_fit(const LagLayout& layout, double interval, const Resamples& means) {
    if (means.realisations == 0 || layout.lags.size() < 4) {
        return {};
    }
    const double noise_floor = layout.noise_floor(means.realisations);
    const Averages averages{layout, means.whole};
    if (!(std::abs(fit_exponential(averages.cyclic(0)).ratio) > noise_floor)) {
        return {};
    }
    const auto weights = probe_weights(averages, noise_floor);
    const bool total_is_silent = averages.total()[0].real() < 1e-12 * averages.cyclic(0)[0].real();
    const auto fit = [&](const Averages& of) {
        Modes modes = fit_modes(of, interval, weights);
        if (total_is_silent) {
            modes.total_damping = not_a_number;
            modes.total_noise = 0;
        }
        return modes;
    };
    Jackknife<Modes> fits{fit(averages), {}, means.weights};
    if (!total_is_silent && !(fit_exponential(averages.total()).ratio.real() > noise_floor)) {
        fits.whole.total_damping = fits.whole.total_noise = not_a_number;
    }
    for (const auto& replica : means.replicas) {
        fits.replicas.push_back(fit({layout, replica}));
    }
    return fits;
}

EarlyRefinedFit early_refined_fit(const LagLayout& layout, double interval, const Resamples& plain,
                                  const Resamples& drift) {
    const auto fit = [&](std::size_t order, bool with_errors) {
        Resamples refined{plain.realisations,
                          rebuild_all(layout, plain.whole, drift.whole, order),
                          {},
                          plain.weights};
        for (std::size_t i = 0; with_errors && i < plain.replicas.size(); ++i) {
            refined.replicas.push_back(
                rebuild_all(layout, plain.replicas[i], drift.replicas[i], order));
        }
        return early_plain_fit(layout, interval, refined);
    };
    Jackknife<Modes> fine = fit(6, true);
    // Two orders more gain the square of the fastest rate per interval.
    const Modes& modes = fine.whole;
    const double share =
        0.8 * square(interval *
                     std::fmax(std::hypot(modes.damping, modes.frequency), modes.total_damping));
    return {std::move(fine), fit(4, false).whole, share};
}

}  // namespace rpswave
