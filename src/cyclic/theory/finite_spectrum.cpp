#include "rpswave/cyclic/theory/finite_spectrum.hpp"

#include <cmath>

#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/theory/linear_noise.hpp"
#include "rpswave/theory/estimator_limit.hpp"

namespace rpswave {
namespace {

/// One species' autocovariance at a wave is the real part of their sum.
std::optional<std::vector<Decay>> species_exponentials(const PairClosure& closure,
                                                       std::size_t wave) {
    const Memory cyclic = closure.memory(cyclic_mode, wave);
    const Memory total = closure.memory(total_mode, wave);
    std::vector<Decay> all;
    for (const auto& [memory, weight] : {std::pair(&cyclic, 2.0 / 3), std::pair(&total, 1.0 / 3)}) {
        if (memory->is_silent_beside(cyclic)) {
            continue;
        }
        const auto parts = memory->exponentials();
        if (!parts) {
            return std::nullopt;
        }
        for (const auto& [amplitude, rate] : *parts) {
            all.push_back({weight * amplitude, rate});
        }
    }
    return all;
}

void add_lags(std::span<const Decay> parts, double interval, double weight,
              std::span<double> lags) {
    const double negligible = square(1e-13 * weight * std::abs(parts.front().amplitude));
    for (const auto& [amplitude, rate] : parts) {
        const Complex step = std::exp(-rate * interval);
        Complex value = weight * amplitude;
        for (std::size_t lag = 0; lag < lags.size() && squared_modulus(value) > negligible;
             ++lag, value *= step) {
            lags[lag] += value.real();
        }
    }
}

void add_power(std::span<const Decay> parts, std::span<const double> omegas, double weight,
               std::span<double> power) {
    for (const auto& [amplitude, rate] : parts) {
        const double width = rate.real();
        const double centre = rate.imag();
        const double even = weight * amplitude.real() * width;
        const double odd = weight * amplitude.imag();
        for (std::size_t m = 0; m < power.size(); ++m) {
            const double below = centre - omegas[m];
            const double above = centre + omegas[m];
            const double first = square(width) + square(below);
            const double second = square(width) + square(above);
            power[m] +=
                ((even + odd * below) * second + (even + odd * above) * first) / (first * second);
        }
    }
}

TheorySpectrum predict_finite(const Measurement& measurement, const TheoryRequest& request,
                              Row& row) {
    const auto system = CyclicSystem::at(measurement.conditions());
    const Sampling& sampling = measurement.sampling;
    const auto without = [&](FiniteStatus status) {
        row.set_code("theory_finite_status", status);
        const std::vector<double> unknown(
            request.with_spectrum ? bin_count(system.lattice, sampling) : 0, not_a_number);
        return TheorySpectrum{unknown, unknown};
    };
    if (!measurement.stochastic || request.in_haste) {
        return without(measurement.stochastic ? FiniteStatus::postponed
                                              : FiniteStatus::deterministic);
    }
    const FiniteSolution solution = finite_solution(system, request.with_spectrum);
    if (solution.status != FiniteStatus::holds && solution.status != FiniteStatus::no_spectrum) {
        return without(solution.status);
    }
    const bool whole = request.with_spectrum && solution.status == FiniteStatus::holds;
    auto spectrum = finite_spectrum(solution, sampling, whole ? shell_count(system.lattice) : 1);
    const auto uniform = species_exponentials(*solution.closure, 0);
    if (!spectrum || !uniform) {
        return without(FiniteStatus::no_convergence);
    }
    const Modes modes = fitted_modes(*solution.closure, true);
    std::vector<double> lags(measurement.samples);
    add_lags(*uniform, sampling.interval, 1 / static_cast<double>(system.lattice.cells()), lags);
    row["variance_finite_sampled"] = less_record_mean(solution.variance, lags);
    row["frequency_finite"] = solution.line.imag();
    row["peak_power_finite"] = band_mean(spectrum->sampled, measurement.peak_band);
    row["damping_finite"] = solution.line.real();
    row["variance_finite"] = solution.variance;
    row["density_finite"] = solution.closure->density();
    row["total_damping_finite"] = modes.total_damping;
    row["correlation_length_finite"] = modes.correlation_length();
    row["margin_finite"] = options_of(measurement).criterion.margin(modes);
    return whole ? std::move(*spectrum) : without(solution.status);
}

/// A fit to measured times, for a point of middling difficulty.
double finite_effort(const Measurement& measurement) {
    const Lattice& lattice = measurement.system.lattice;
    const auto cells = static_cast<double>(std::min(lattice.cells(), most_finite_cells));
    const double waves = lattice.dimensions == 1 ? cells / 2 + 1 : cells / 8 + std::sqrt(cells);
    const double each = 1500 * cells + 5e4 + 50 * static_cast<double>(measurement.sampling.samples);
    return has_stationary_theory(rates_at(measurement.conditions())) ? waves * each : 0;
}

}  // namespace

std::optional<TheorySpectrum> finite_spectrum(const FiniteSolution& solution,
                                              const Sampling& sampling, std::size_t shells) {
    const auto& waves = solution.wavenumbers->waves;
    std::vector<std::vector<std::size_t>> waves_of(shells);
    for (std::size_t wave = 0; wave < waves.size(); ++wave) {
        if (const std::size_t shell = shell_of(waves[wave].x, waves[wave].y); shell < shells) {
            waves_of[shell].push_back(wave);
        }
    }
    std::vector<double> omegas(sampling.frequencies());
    for (std::size_t m = 0; m < omegas.size(); ++m) {
        omegas[m] = sampling.omega(m);
    }
    const std::vector<double> zeros(shells * omegas.size());
    TheorySpectrum spectrum{zeros, zeros};
    EstimatorLimit limit(sampling);
    for (std::size_t shell = 0; shell < shells; ++shell) {
        const auto row = [&](std::vector<double>& bins) {
            return std::span(bins).subspan(shell * omegas.size(), omegas.size());
        };
        double size = 0;
        for (const std::size_t wave : waves_of[shell]) {
            size += waves[wave].share;
        }
        std::vector<double> lags(sampling.samples);
        for (const std::size_t wave : waves_of[shell]) {
            const auto parts = species_exponentials(*solution.closure, wave);
            if (!parts) {
                return std::nullopt;
            }
            add_power(*parts, omegas, waves[wave].share / size, row(spectrum.power));
            add_lags(*parts, sampling.interval, waves[wave].share / size, lags);
        }
        limit(lags, row(spectrum.sampled));
    }
    return spectrum;
}

Theory finite_theory() {
    return {.name = "finite-N",
            .datasets = {"theory_finite", "theory_finite_sampled", "theory_finite_status",
                         "spectrum_chi2_finite"},
            .compared = {{"variance", "mean_variance", "variance_finite_sampled", 0.06},
                         {"peak frequency", "frequency", "frequency_finite", 0.07},
                         {"peak-band power", "peak_power", "peak_power_finite", 0.16},
                         {"damping", "damping", "damping_finite", 0.17}},
            .extras = {{"variance_finite", "finite-N variance of xi"},
                       {"density_finite", "finite-N density"},
                       {"total_damping_finite", "finite-N total_damping"},
                       {"correlation_length_finite", "finite-N correlation_length"},
                       {"margin_finite", "finite-N margin"}},
            // In the order of `FiniteStatus`.
            .obstacles = {{"holds", ""},
                          {"unstable", "the fixed point is not stable (mu <= mu_H, or beta = 0)"},
                          {"no_convergence", "its passes do not converge; raise N or mu"},
                          {"screening", "the cycle is nearly steady (screening over 0.3)"},
                          {"detuning", "the cells are too small (detuning over 0.25)"},
                          {"slowing", "the cells are too small (frequency under 0.8 omega_H)"},
                          {"no_spectrum", "its spectrum is made for 1024 cells at most"},
                          {"unsettled", "correlations reach beyond its limit of 1024 cells"},
                          {"deterministic", "the mean field has no noise"},
                          {"postponed", "it is left until the run is complete"}},

            .exact_in_limit = false,
            .predict = predict_finite,

            .effort = finite_effort};
}

}  // namespace rpswave
