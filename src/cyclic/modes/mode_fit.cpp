#include "rpswave/cyclic/modes/mode_fit.hpp"

#include <algorithm>

#include "rpswave/measure/shells.hpp"

namespace rpswave {

namespace {

/// The total mode, and then the cyclic one at each probe.
constexpr std::size_t total_line = 0;
constexpr std::size_t cyclic_line = 1;

/// One line in all the resamples, of which the whole ensemble is the first. Rates are per interval.
struct FittedLine {
    std::vector<Complex> rates;
    std::vector<double> variances;
    double doubt = 0;  ///< the size of the rate's sampling error

    double damping() const { return rates[0].real(); }
};

class LineFitter {
public:
    LineFitter(const Measurement& measurement, const LagMeans& plain, const LagMeans& drift,
               bool refined)
        : near_(measurement.system.lattice, measurement.samples),
          far_(near_.lattice, near_.samples, LagScale::far),
          plain_(plain),
          drift_(drift),
          refined_(refined),
          lags_(near_.lags) {
        if (!plain.lacks_far_lags() && !(refined && drift.lacks_far_lags())) {
            lags_.insert(lags_.end(), far_.lags.begin(), far_.lags.end());
        }
        // Higher orders gain nothing on the plain estimator's noise.
        rule_ = {refined ? Quadrature::highest_order : 4, lags_.back()};
    }

    bool has_enough() const { return plain_.near.realisations > 0 && lags_.size() >= rule_.order; }
    std::size_t resamples() const { return 1 + plain_.near.replicas.size(); }

    double variance(std::size_t line) const { return lags_of(line, 0).covariance[0].real(); }

    bool outlives_interval(std::size_t line, double least_correlation) const {
        const auto covariance = lags_of(line, 0).covariance;
        const Complex ratio = covariance[1] / covariance[0];
        return (line == total_line ? ratio.real() : std::abs(ratio)) >
               std::max(least_correlation, near_.noise_floor(plain_.near.realisations));
    }

    FittedLine fit(std::size_t line) const {
        FittedLine fitted;
        for (std::size_t resample = 0; resample < resamples(); ++resample) {
            const LineLags lags = lags_of(line, resample);
            fitted.rates.push_back(resample == 0 ? line_rate(lags, rule_)
                                                 : line_rate(lags, rule_, fitted.rates[0]));
            double variance = lags.covariance[0].real();
            if (refined_) {
                // In a steady state, 2 Re C′(0) + noise = 0. Only k = 0 needs its variance.
                const double noise =
                    array_of(drift_.near, resample)[near_.size() + (line > 0 ? 1 : 0)];
                variance *= noise / (-2 * lags.derivative[0].real());
            }
            fitted.variances.push_back(variance);
        }
        return fitted;
    }

    /// `fastest` is the rate, per interval, of the fastest part that the line's remainder may have.
    double doubt(std::size_t line, const FittedLine& fitted, double fastest) const {
        const double factor = std::max(1.0, rule_.error_per_difference(std::max(1.5, fastest)));
        const double one_less = change_with(line, fitted, {rule_.order - 1, lags_.back()});
        const double two_less = change_with(line, fitted, {rule_.order - 2, lags_.back()});
        // One difference can vanish by accident, and a real one does so easily. With these numbers
        // the doubt is one or two times the true error in most master equations of 1 to 3 cells.
        const double of_start = line == total_line
                                    ? std::max(3.0, factor) * std::max(one_less, two_less / 2)
                                    : std::max(factor * one_less, two_less / 3);
        const double of_spacing =
            lags_.size() > near_.lags.size()
                ? change_with(line, fitted, {rule_.order, lags_.back(), 2}) / 2
                : 0;
        // What lies beyond the last lag is taken to stray as the second half of the lags does.
        const std::size_t half = std::max(lags_.back() / 2, rule_.order - 1);
        const double lifetimes = fitted.damping() * static_cast<double>(lags_.back());
        const Complex shorter = line_rate(lags_of(line, 0), {rule_.order, half}, fitted.rates[0]);
        const double of_end =
            std::abs(shorter - fitted.rates[0]) / std::expm1(std::max(0.1, lifetimes));
        return std::hypot(refined_ ? of_start : std::max(of_start, unseen_start(line, fitted)),
                          of_spacing, of_end);
    }

    /// Averaged over time up to three lifetimes; later lags hold only noise.
    double chi_square(const FittedLine& fitted) const {
        Jackknife<std::vector<Complex>> residuals{{}, {}, plain_.near.weights};
        for (std::size_t resample = 0; resample < resamples(); ++resample) {
            auto lags = lags_of(cyclic_line, resample).covariance;
            for (std::size_t i = lags.size(); i-- > 0;) {
                lags[i] -=
                    lags[0] * std::exp(-fitted.rates[resample] * static_cast<double>(lags_[i]));
            }
            (resample == 0 ? residuals.whole : residuals.replicas.emplace_back()) = std::move(lags);
        }
        double sum = 0;
        std::size_t i = 1;
        for (; i < lags_.size() && (i < 4 || fitted.damping() * static_cast<double>(lags_[i]) < 3);
             ++i) {
            const auto real = residuals.estimate([i](const auto& lags) { return lags[i].real(); });
            const auto imag = residuals.estimate([i](const auto& lags) { return lags[i].imag(); });
            sum += static_cast<double>(lags_[i] - lags_[i - 1]) *
                   (square(real.value) + square(imag.value)) /
                   (square(real.error) + square(imag.error));
        }
        return std::isfinite(sum) ? sum / static_cast<double>(lags_[i - 1]) : not_a_number;
    }

private:
    static const std::vector<double>& array_of(const Resamples& means, std::size_t resample) {
        return resample == 0 ? means.whole : means.replicas[resample - 1];
    }

    std::vector<Complex> values_of(const LagMeans& means, std::size_t line, std::size_t resample,
                                   std::size_t count) const {
        // About the ensemble's mean: each record's own mean would bias the damping by 1/length.
        const double offset = array_of(means.near, resample)[near_.mean_at()] *
                              array_of(plain_.near, resample)[near_.mean_at()];
        std::vector<Complex> values(count);
        for (std::size_t i = 0; i < count; ++i) {
            const bool is_near = i < near_.lags.size();
            const LagLayout& layout = is_near ? near_ : far_;
            const std::size_t lag = is_near ? i : i - near_.lags.size();
            const double* array = array_of(is_near ? means.near : means.far, resample).data();
            array += line == total_line ? layout.total_at(lag) : layout.cyclic_at(line - 1, lag);
            values[i] = line == total_line ? array[0] - offset : Complex(array[0], array[1]);
        }
        return values;
    }

    LineLags lags_of(std::size_t line, std::size_t resample) const {
        return {
            lags_, values_of(plain_, line, resample, lags_.size()),
            refined_ ? values_of(drift_, line, resample, lags_.size()) : std::vector<Complex>{}};
    }

    /// The size of something in the whole ensemble, beyond what its noise alone would give.
    double beyond_noise(const std::function<Complex(std::size_t)>& in_resample) const {
        const Complex whole = in_resample(0);
        double excess = squared_modulus(whole);
        for (std::size_t i = 1; i < resamples(); ++i) {
            excess -= plain_.near.weights[i - 1] * squared_modulus(in_resample(i) - whole);
        }
        return excess < 0 ? 0 : std::sqrt(excess);
    }

    /// How far another rule moves the rate.
    double change_with(std::size_t line, const FittedLine& fitted, const Quadrature& rule) const {
        return beyond_noise([&](std::size_t resample) {
            const Complex rate = fitted.rates[resample];
            return line_rate(lags_of(line, resample), rule, rate) - rate;
        });
    }

    /// What happens within the first interval of a fast line shows in no later lag. It does show as
    /// a slope at 0 that the lags do not suggest, and the drift gives the true slope.
    double unseen_start(std::size_t line, const FittedLine& fitted) const {
        const bool has_drift = drift_.near.realisations == plain_.near.realisations;
        const auto excess_slope = [&](std::size_t resample) {
            const Complex rate = fitted.rates[resample];
            const auto lags = values_of(plain_, line, resample, 4);
            const auto residual = [&](int lag) {
                return lags[static_cast<std::size_t>(lag)] / lags[0] - std::exp(-1.0 * lag * rate);
            };
            // With no drift to tell, a line's fast part is taken to be as large as its slow one.
            return has_drift ? values_of(drift_, line, resample, 1)[0] / lags[0] + rate -
                                   (3.0 * residual(1) - 1.5 * residual(2) + residual(3) / 3.0)
                             : 10.0 * residual(1);
        };
        // The factor holds within a half over the master equations of 1 to 3 cells.
        return 0.15 * square(fitted.damping()) * beyond_noise(excess_slope);
    }

    LagLayout near_, far_;
    const LagMeans& plain_;
    const LagMeans& drift_;
    bool refined_;
    std::vector<std::size_t> lags_;
    Quadrature rule_;
};

/// The slope of γ against q by least squares. A damping's variance grows as the damping does.
double diffusion_of(std::span<const FittedLine> lines, std::span<const double> waves,
                    std::size_t resample) {
    double rise = 0;
    double run = 0;
    for (std::size_t i = 0; i < waves.size(); ++i) {
        const FittedLine& wave = lines[cyclic_line + 1 + i];
        const double weight = waves[i] / wave.damping();
        rise += weight * (wave.rates[resample] - lines[cyclic_line].rates[resample]).real();
        run += weight * waves[i];
    }
    return run > 0 ? rise / run : not_a_number;
}

double linear_diffusion(const Rates& rates) {
    const double filled = 3 * rates.fixed_point();
    return rates.hop * (1 - filled) + rates.swap * filled;
}

}  // namespace

std::vector<double> length_waves(const CyclicSystem& system) {
    std::vector<double> waves;
    for (const std::size_t n : LagLayout(system.lattice, 1).probes) {
        const double q = laplacian_weight(n, system.lattice.side);
        if (n == 1 || (n > 1 && linear_diffusion(system.rates) * q < 1.001 * system.rates.beta)) {
            waves.push_back(q);
        }
    }
    return waves;
}

ModeFit::ModeFit(const Measurement& measurement, const LagMeans& plain, const LagMeans& drift,
                 bool refined) {
    const LineFitter fitter(measurement, plain, drift, refined);
    if (!fitter.has_enough() || !fitter.outlives_interval(cyclic_line, 0)) {
        return;
    }
    const auto system = CyclicSystem::at(measurement.conditions());
    const double interval = measurement.sampling.interval;
    std::vector<double> waves = length_waves(system);
    std::vector<FittedLine> lines(2 + waves.size());
    lines[cyclic_line] = fitter.fit(cyclic_line);
    const auto fit_other = [&](std::size_t line) {
        if (!fitter.outlives_interval(line, std::exp(-most_decay_per_interval))) {
            return ModeStatus::too_fast;
        }
        lines[line] = fitter.fit(line);
        return lines[line].damping() > 0 ? ModeStatus::measured : ModeStatus::not_fitted;
    };
    // Without selection the lattice fills up, and the total then never changes.
    total_status_ = fitter.variance(total_line) < 1e-12 * fitter.variance(cyclic_line)
                        ? ModeStatus::constant
                        : fit_other(total_line);
    length_status_ = waves.empty() ? ModeStatus::one_cell : ModeStatus::measured;
    for (std::size_t i = 0; i < waves.size() && length_status_ == ModeStatus::measured; ++i) {
        length_status_ = fit_other(cyclic_line + 1 + i);
    }
    waves.resize(length_status_ == ModeStatus::measured ? waves.size() : 0);

    const auto modes_in = [&](std::size_t resample) {
        const Complex rate = lines[cyclic_line].rates[resample] / interval;
        Modes modes{.total_noise = total_status_ == ModeStatus::constant ? 0 : not_a_number,
                    .damping = rate.real(),
                    .frequency = -rate.imag(),
                    .noise = 2 * rate.real() * lines[cyclic_line].variances[resample],
                    .diffusion = diffusion_of(lines, waves, resample) / interval};
        if (total_status_ == ModeStatus::measured) {
            modes.total_damping = lines[total_line].rates[resample].real() / interval;
            modes.total_noise = 2 * modes.total_damping * lines[total_line].variances[resample];
        }
        return modes;
    };
    fits_ = {modes_in(0), {}, plain.near.weights};
    for (std::size_t resample = 1; resample < fitter.resamples(); ++resample) {
        fits_.replicas.push_back(modes_in(resample));
    }
    if (length_status_ == ModeStatus::measured && !(modes().correlation_length() >= 0)) {
        length_status_ = ModeStatus::no_rise;
    }
    chi_square_ = fitter.chi_square(lines[cyclic_line]);

    // A line's remainder comes from pairs of modes, and decays at the sum of their rates.
    const double moves = (system.rates.hop + linear_diffusion(system.rates)) * interval * 4 *
                         static_cast<double>(system.lattice.edges_per_cell());
    const double partner = std::max(system.rates.beta * interval, lines[cyclic_line].damping());
    for (std::size_t line = total_status_ == ModeStatus::measured ? 0 : 1; line < 2 + waves.size();
         ++line) {
        const double doubt =
            fitter.doubt(line, lines[line], lines[line].damping() + partner + moves);
        const Complex rate = lines[line].rates[0];
        for (const Complex shift : {Complex(doubt, 0), Complex(0, doubt)}) {
            lines[line].rates[0] = rate + shift / std::numbers::sqrt2;
            shifted_.push_back(modes_in(0));
        }
        lines[line].rates[0] = rate;
    }
}

double ModeFit::sampling_error(const ModeQuantity& quantity) const {
    const double value = quantity(modes());
    double variance = 0;
    for (const Modes& shifted : shifted_) {
        variance += square(quantity(shifted) - value);
    }
    return std::sqrt(variance);
}

}  // namespace rpswave
