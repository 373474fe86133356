#include "rpswave/theory/general_theory.hpp"

#include <map>

#include "rpswave/theory/estimator_limit.hpp"
#include "rpswave/theory/fluctuations.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {
namespace {

/// The theory of one point whose fixed point is stable.
class StablePoint {
public:
    StablePoint(const Measurement& measurement, const SteadyState& state)
        : measurement_(measurement),
          species_(std::ssize(state.densities)),
          fluctuations_(measurement.system,
                        Eigen::Map<const Eigen::VectorXd>(state.densities.data(), species_)),
          shells_(measurement.system.lattice),
          limit_(measurement.sampling),
          at_start_(start_covariance(measurement.system, measurement.starts_at_random)) {}

    /// As they are measured, about a record's mean.
    Eigen::VectorXd variances() const {
        const double cells = static_cast<double>(measurement_.system.lattice.cells());
        std::map<double, double> shares;
        for (const auto& mode : shells_.modes) {
            shares[mode.q] += mode.copies() / cells;
        }
        Eigen::VectorXd sum = Eigen::VectorXd::Zero(species_);
        for (const auto& [q, share] : shares) {
            const auto wave = fluctuations_.at(q);
            sum += share * (wave.variances() + frozen(wave, q));
        }
        Eigen::MatrixXd uniform =
            Eigen::MatrixXd::Zero(species_, static_cast<Eigen::Index>(measurement_.samples));
        fluctuations_.at(0).add_autocovariances(measurement_.sampling.interval, 1 / cells, uniform);
        for (Eigen::Index i = 0; i < species_; ++i) {
            sum[i] = less_record_mean(sum[i], row_of(uniform, i));
        }
        return sum;
    }

    /// [species][shell][frequency], of the first shells.
    TheorySpectrum spectrum(std::size_t shells) {
        const Sampling& sampling = measurement_.sampling;
        const std::size_t frequencies = sampling.frequencies();
        std::vector<std::map<double, double>> shares(shells);
        for (const auto& mode : shells_.modes) {
            if (mode.shell < shells) {
                shares[mode.shell][mode.q] += mode.copies() / shells_.sizes[mode.shell];
            }
        }
        const std::vector<double> zeros(measurement_.system.species * shells * frequencies);
        TheorySpectrum found{zeros, zeros};
        for (std::size_t shell = 0; shell < shells; ++shell) {
            Eigen::MatrixXd power =
                Eigen::MatrixXd::Zero(species_, static_cast<Eigen::Index>(frequencies));
            Eigen::MatrixXd lags =
                Eigen::MatrixXd::Zero(species_, static_cast<Eigen::Index>(sampling.samples));
            for (const auto& [q, share] : shares[shell]) {
                const auto wave = fluctuations_.at(q);
                wave.add_power(sampling, share, power);
                wave.add_autocovariances(sampling.interval, share, lags);
                lags.colwise() += share * frozen(wave, q);
            }
            for (Eigen::Index i = 0; i < species_; ++i) {
                const std::size_t first =
                    (static_cast<std::size_t>(i) * shells + shell) * frequencies;
                std::ranges::copy(row_of(power, i), &found.power[first]);
                limit_(row_of(lags, i), std::span(found.sampled).subspan(first, frequencies));
            }
        }
        return found;
    }

private:
    static std::vector<double> row_of(const Eigen::MatrixXd& matrix, Eigen::Index i) {
        const Eigen::VectorXd row = matrix.row(i);
        return {row.data(), row.data() + row.size()};
    }

    /// At k = 0 it goes with the record's mean.
    Eigen::VectorXd frozen(const Fluctuations::Wave& wave, double q) const {
        return wave.frozen_variances(at_start_) * (q > 0 ? 1 : 0);
    }

    const Measurement& measurement_;
    Eigen::Index species_;
    Fluctuations fluctuations_;
    Shells shells_;
    EstimatorLimit limit_;
    Eigen::MatrixXd at_start_;  ///< the covariance of ξ in a cell
};

TheorySpectrum predict_general(const Measurement& measurement, const TheoryRequest& request,
                               Row& row) {
    const System& system = measurement.system;
    const SteadyState state = steady_state(measurement);
    row.set_code("theory_status", state.stability);
    if (state.stability == Stability::holds && request.in_haste) {
        row.set_label("theory_status", "postponed");
    }
    if (state.stability != Stability::holds || request.in_haste) {
        const std::vector<double> unknown(
            request.with_spectrum ? system.species * bin_count(system.lattice, measurement.sampling)
                                  : 0,
            not_a_number);
        return {unknown, unknown};
    }
    StablePoint theory(measurement, state);
    const Eigen::VectorXd variances = theory.variances();
    const TheorySpectrum uniform = theory.spectrum(1);
    double band = 0;
    for (std::size_t species = 0; species < system.species; ++species) {
        row.at("theory_density", species) = state.densities[species];
        row.at("theory_species_variance", species) = variances[static_cast<Eigen::Index>(species)];
        band += band_mean(
            std::span(uniform.sampled).subspan(species * measurement.sampling.frequencies()),
            measurement.peak_band);
    }
    row["theory_variance"] = variances.mean();
    row["theory_peak_power"] = band / static_cast<double>(system.species);
    if (!state.uniform_rates.empty()) {
        row["theory_damping"] = -state.uniform_rates[0].real();
        row["theory_frequency"] = state.uniform_rates[0].imag();
    }
    return request.with_spectrum ? theory.spectrum(shell_count(system.lattice)) : TheorySpectrum{};
}

}  // namespace

Theory general_theory() {
    return {
        .name = "linear-noise",
        .datasets = {"theory", "theory_sampled", "theory_status", "spectrum_chi2"},
        .compared = {{"variance", "mean_variance", "theory_variance", 0.01},
                     {"peak-band power", "peak_power", "theory_peak_power", 0.01}},
        .extras = {{.name = "theory_density",
                    .long_name = "linear-noise density",
                    .per_species = true},
                   {.name = "theory_species_variance",
                    .long_name = "linear-noise variance",
                    .per_species = true},
                   {"theory_frequency", "angular frequency of the least damped mode at k = 0"},
                   {"theory_damping", "damping of the least damped mode at k = 0"}},
        // In the order of `Stability`, which lacks only the last.
        .obstacles = {{"holds", ""},
                      {"cycle", "the mean field goes round a cycle"},
                      {"unstable_wavenumber", "the uniform state is unstable at some wavenumber"},
                      {"neutral", "the fixed point is neutral, so nothing draws fluctuations back"},
                      {"absorbing",
                       "the mean field ends with a species lost, or with nothing happening"},
                      {"unstable", "the mean field starts on an unstable point"},
                      {"undecided",
                       "rpswave cannot tell whether the mean field settles in a stable state"},
                      {"postponed", "it is left until the run is complete"}},
        .exact_in_limit = true,
        .predict = predict_general,
        .effort =
            [](const Measurement& measurement) {
                const System& system = measurement.system;
                const std::size_t waves =
                    system.lattice.cells() / (system.lattice.dimensions == 1 ? 2 : 8) + 1;
                return steady_state(measurement).effort +
                       static_cast<double>(waves * (5000 + 10 * system.species * system.species *
                                                               measurement.sampling.samples));
            },
        .per_species = true};
}

Band general_peak_band(const SteadyState& state, const Sampling& sampling) {
    if (state.stability != Stability::holds || state.uniform_rates.empty()) {
        return {};
    }
    // Rounding keeps the processor's last digits out of the choice.
    return band_around(round_to_digits(state.uniform_rates[0].imag(), 6),
                       round_to_digits(-state.uniform_rates[0].real(), 6), sampling);
}

SamplingNeeds general_needs(const SteadyState& state) {
    SamplingNeeds needs{.frequency = state.frequency};
    if (state.stability == Stability::holds) {
        needs.relaxation = 1 / state.least_damping;
        // Only a mode that turns before it decays makes a line that sampling could misplace.
        for (const auto rate : state.uniform_rates) {
            if (rate.imag() > -rate.real()) {
                needs.lifetime = std::max(needs.lifetime, -1 / rate.real());
            }
        }
    }
    return needs;
}

}  // namespace rpswave
