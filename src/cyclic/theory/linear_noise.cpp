#include "rpswave/cyclic/theory/linear_noise.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "rpswave/cyclic/options.hpp"
#include "rpswave/measure/fft.hpp"
#include "rpswave/theory/estimator_limit.hpp"

namespace rpswave {
namespace {

/// Adds weight · C(k, lΔt) to `lags`.
void add_covariance(const Modes& modes, double interval, double weight, std::span<double> lags) {
    double total = weight * modes.total_noise / (6 * modes.total_damping);
    Complex cyclic = weight * modes.noise / (3 * modes.damping);
    const double total_step = std::exp(-modes.total_damping * interval);
    const Complex cyclic_step = std::exp(Complex(-modes.damping, modes.frequency) * interval);
    for (double& lag : lags) {
        lag += total + cyclic.real();
        // Stopping at zero keeps clear of denormal numbers, which are very slow.
        total = total < 1e-100 ? 0 : total * total_step;
        cyclic = squared_modulus(cyclic) < 1e-200 ? 0 : cyclic * cyclic_step;
    }
}

TheorySpectrum predict_linear_noise(const Measurement& measurement, const TheoryRequest& request,
                                    Row& row) {
    const auto system = CyclicSystem::at(measurement.conditions());
    const Sampling& sampling = measurement.sampling;
    if (has_stationary_theory(system.rates)) {
        // At k = 0 the lattice plays no part, and a single cell is far cheaper.
        const auto uniform = theory_spectrum({system.rates, {}, system.capacity}, sampling);
        const Modes modes = linear_noise_modes(system.rates);
        row["theory_variance"] =
            theory_variance(system, {0, sampling.interval, measurement.samples});
        row["theory_frequency"] = modes.frequency;
        row["theory_peak_power"] = band_mean(uniform.sampled, measurement.peak_band);
        row["theory_damping"] = modes.damping;
        row["theory_density"] = system.rates.fixed_point();
        row["theory_total_damping"] = modes.total_damping;
        row["theory_correlation_length"] = modes.correlation_length();
        row["theory_margin"] = options_of(measurement).criterion.margin(modes);
    } else {
        row.set_label("theory_status", "unstable");
    }
    return request.with_spectrum ? theory_spectrum(system, sampling) : TheorySpectrum{};
}

}  // namespace

Theory linear_noise_theory() {
    return {.name = "linear-noise",
            .datasets = {"theory", "theory_sampled", "theory_status", "spectrum_chi2"},
            .compared = {{"variance", "mean_variance", "theory_variance", 0.01},
                         {"peak frequency", "frequency", "theory_frequency", 0.01},
                         {"peak-band power", "peak_power", "theory_peak_power", 0.01},
                         {"damping", "damping", "theory_damping", 0.01}},
            .extras = {{"theory_density", "linear-noise density"},
                       {"theory_total_damping", "linear-noise total_damping"},
                       {"theory_correlation_length", "linear-noise correlation_length"},
                       {"theory_margin", "linear-noise margin"}},
            .obstacles = {{"holds", ""},
                          {"unstable", "the fixed point is not stable (mu <= mu_H, or beta = 0)"}},
            .exact_in_limit = true,
            .predict = predict_linear_noise,
            .effort = [](const Measurement& measurement) {
                return 10 * static_cast<double>(
                                bin_count(measurement.system.lattice, measurement.sampling));
            }};
}

Modes linear_noise_modes(const Rates& rates, double q) {
    const double s = rates.fixed_point();
    const double e = 1 - 3 * s;
    Modes modes;
    modes.total_damping = rates.beta + rates.hop * q;
    modes.total_noise = rates.beta * s * e + rates.sigma * s * s + 2 * rates.hop * s * e * q;
    modes.diffusion = rates.hop * e + 3 * rates.swap * s;
    modes.damping = 3 * (rates.mu - rates.hopf_mu()) + modes.diffusion * q;
    modes.frequency = rates.hopf_frequency();
    modes.noise =
        modes.total_noise + 3 * rates.zeta * s * s + 6 * rates.mu * s + 6 * rates.swap * s * s * q;
    return modes;
}

bool has_stationary_theory(const Rates& rates) {
    return rates.beta > 0 && rates.mu > rates.hopf_mu();
}

double species_power(const Modes& modes, double omega) {
    const double width = square(modes.damping);
    return (modes.total_noise / (square(modes.total_damping) + square(omega)) +
            modes.noise / (width + square(omega - modes.frequency)) +
            modes.noise / (width + square(omega + modes.frequency))) /
           3;
}

TheorySpectrum theory_spectrum(const CyclicSystem& system, const Sampling& sampling) {
    const std::size_t frequencies = sampling.frequencies();
    const std::vector<double> unknown(bin_count(system.lattice, sampling), not_a_number);
    TheorySpectrum spectrum{unknown, unknown};
    if (!has_stationary_theory(system.rates)) {
        return spectrum;
    }
    const Shells shells(system.lattice);
    std::vector<std::map<double, double>> shares_by_q(shells.sizes.size());
    for (const auto& mode : shells.modes) {
        if (shells.keeps(mode)) {
            shares_by_q[mode.shell][mode.q] += mode.copies() / shells.sizes[mode.shell];
        }
    }
    EstimatorLimit limit(sampling);
    for (std::size_t shell = 0; shell < shares_by_q.size(); ++shell) {
        const auto power = std::span(spectrum.power).subspan(shell * frequencies, frequencies);
        std::fill(power.begin(), power.end(), 0.0);
        std::vector<double> covariance(sampling.samples);
        for (const auto& [q, share] : shares_by_q[shell]) {
            const Modes modes = linear_noise_modes(system.rates, q);
            add_covariance(modes, sampling.interval, share, covariance);
            for (std::size_t m = 0; m < frequencies; ++m) {
                power[m] += share * species_power(modes, sampling.omega(m));
            }
        }
        limit(covariance, std::span(spectrum.sampled).subspan(shell * frequencies, frequencies));
    }
    return spectrum;
}

double stationary_variance(const Rates& rates, const Lattice& lattice) {
    double variance = 0;
    for (const auto& mode : Shells(lattice).modes) {
        const Modes modes = linear_noise_modes(rates, mode.q);
        variance += mode.copies() * (modes.total_noise / (6 * modes.total_damping) +
                                     modes.noise / (3 * modes.damping));
    }
    return variance / static_cast<double>(lattice.cells());
}

double theory_variance(const CyclicSystem& system, const Sampling& sampling) {
    if (!has_stationary_theory(system.rates)) {
        return not_a_number;
    }
    std::vector<double> uniform(sampling.samples);
    add_covariance(linear_noise_modes(system.rates), sampling.interval,
                   1 / static_cast<double>(system.lattice.cells()), uniform);
    return less_record_mean(stationary_variance(system.rates, system.lattice), uniform);
}

Band peak_band(const Rates& rates, const Sampling& sampling) {
    const Modes modes = linear_noise_modes(rates);
    return band_around(modes.frequency, modes.damping, sampling);
}

}  // namespace rpswave
