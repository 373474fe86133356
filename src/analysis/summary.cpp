#include "rpswave/analysis/summary.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/analysis/comparison.hpp"
#include "rpswave/analysis/trust.hpp"
#include "rpswave/measure/autocovariances.hpp"
#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/refinement.hpp"
#include "rpswave/measure/spectrum.hpp"
#include "rpswave/stats/student.hpp"

namespace rpswave {
namespace {

/// Each error includes `share` of the difference from `coarse`, which is by a cruder quadrature.
void add_modes(const ModeFit& fit, const ModeFit& coarse, double share, const Criterion& criterion,
               PointSummary& summary) {
    const auto margin = [&](const Modes& modes) { return criterion.margin(modes); };
    const auto bias = [&](const std::function<double(const Modes&)>& quantity) {
        return share * (quantity(coarse.modes()) - quantity(fit.modes()));
    };
    const auto estimate = [&](const std::function<double(const Modes&)>& quantity) {
        const Estimate found = fit.estimate(quantity);
        return Estimate{found.value, std::isfinite(found.error)
                                         ? std::hypot(found.error, bias(quantity))
                                         : not_a_number};
    };
    summary.frequency = estimate(&Modes::frequency);
    summary.damping = estimate(&Modes::damping);
    summary.quality = estimate(&Modes::quality);
    summary.correlation_length = estimate(&Modes::correlation_length);
    summary.total_damping = estimate(&Modes::total_damping);
    summary.margin = estimate(margin);
    summary.margin_bias = std::isfinite(summary.margin.error) ? bias(margin) : 0;
}

/// An estimator that wins narrowly has an error that is small by chance: by an eighth, with 32
/// groups. `lead` is the logarithm of the factor by which it won.
void allow_for_luck(PointSummary& winner, double lead) {
    const double factor = std::isnan(lead) ? 1 : 1 + 0.14 * std::exp(-square(lead / 0.2) / 2);
    for (Estimate* mode : {&winner.frequency, &winner.damping, &winner.quality,
                           &winner.correlation_length, &winner.margin}) {
        mode->error *= factor;
    }
}

/// Takes the refined values where they are clearly better. Returns whether the two estimators
/// disagree.
bool refine(const RefinedModes& modes, const Criterion& criterion, PointSummary& summary) {
    PointSummary refined = summary;
    add_modes(modes.fit, modes.coarse_fit, modes.bias_share, criterion, refined);
    refined.refined = 1;
    constexpr double clear_gain = 0.7;
    const auto share = [&](Estimate PointSummary::*member) {
        return (refined.*member).error / (summary.*member).error;
    };
    const double margin_share =
        std::isfinite(summary.margin.error) ? share(&PointSummary::margin) : 0;
    const double lead =
        std::log(clear_gain / std::max(share(&PointSummary::damping), margin_share));
    if (!(lead > 0) || std::isnan(margin_share)) {
        allow_for_luck(summary, lead);
        return false;
    }
    allow_for_luck(refined, lead);
    const double limit = student_errors(5, summary.realisations);
    const auto differ = [&](Estimate PointSummary::*member) {
        return std::abs((refined.*member).value - (summary.*member).value) >
               limit * std::hypot((refined.*member).error, (summary.*member).error);
    };
    const bool disagree = std::abs(modes.imbalance) > limit || differ(&PointSummary::damping) ||
                          differ(&PointSummary::frequency) || differ(&PointSummary::total_damping);
    summary = refined;
    return disagree;
}

}  // namespace

PointSummary::PointSummary() : theory(theories().size()) {
    for (const ObservableType& type : observable_types()) {
        observed.push_back({0, std::vector<Estimate>(type.quantities.size())});
    }
}

PointSummary PointStudy::measure(const PointSums& sums) const {
    PointSummary summary;
    summary.point = point;
    const MomentsObservable moments(measurement);
    summary.realisations = moments.realisations(sums);
    summary.events = moments.events(sums);
    const auto variances = moments.variances(sums);
    std::ranges::copy(moments.densities(sums), summary.density.begin());
    std::copy_n(variances.begin(), species_count, summary.variance.begin());
    summary.mean_variance = variances.back();
    summary.peak_power = SpectrumObservable(measurement).band_power(sums);
    const Observables observables(measurement);
    for (std::size_t row = 0; row < summary.observed.size(); ++row) {
        if (const NamedSums* first = sums.find(observables[row].schemas().front())) {
            summary.observed[row] = {static_cast<double>(first->realisations),
                                     observables[row].report(sums)};
        }
    }
    const Autocovariances autocovariances(measurement);
    const Resamples lags = autocovariances.resample(sums);
    const ModeFit plain = autocovariances.fit(lags);
    add_modes(plain, plain, 0, settings.criterion, summary);
    summary.fit_chi2 = plain.chi_square();
    bool disagree = false;
    const Rates& rates = measurement.system.rates;
    if (settings.estimator == Estimator::refined && stochastic && rates.mu > rates.hopf_mu() &&
        summary.realisations >= least_for_an_error) {
        if (const auto modes = Refinement(measurement).refine(sums, lags)) {
            disagree = refine(*modes, settings.criterion, summary);
        }
    }
    summary.flag_bits = flags_of(*this, summary, sums) | (disagree ? estimators_disagree : 0U);
    return summary;
}

PointSummary PointStudy::summarise(const PointSums& sums) const {
    PointSummary summary = measure(sums);
    for (std::size_t i = 0; i < theories().size(); ++i) {
        summary.theory[i].predicted =
            theories()[i]
                .predict(measurement, {settings.criterion, false, stochastic, in_haste})
                .numbers;
    }
    return summary;
}

PointResult PointStudy::predict() const {
    PointResult result;
    result.summary.point = point;
    for (std::size_t i = 0; i < theories().size(); ++i) {
        Prediction prediction =
            theories()[i].predict(measurement, {settings.criterion, true, stochastic, in_haste});
        result.summary.theory[i].predicted = prediction.numbers;
        result.theory.push_back(std::move(prediction.spectrum));
    }
    return result;
}

PointResult PointStudy::conclude(const PointSums& sums) const {
    PointResult result = predict();
    PointSummary summary = measure(sums);
    summary.theory = result.summary.theory;
    for (const Estimate& power : SpectrumObservable(measurement).power(sums)) {
        result.power.push_back(power.value);
        result.power_error.push_back(power.error);
    }
    for (std::size_t i = 0; i < theories().size(); ++i) {
        summary.theory[i].chi2 =
            chi_square_per_bin(result.power, result.power_error, result.theory[i].sampled);
    }
    result.summary = std::move(summary);
    return result;
}

}  // namespace rpswave
