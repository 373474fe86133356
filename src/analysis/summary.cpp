#include "rpswave/analysis/summary.hpp"

#include "rpswave/analysis/comparison.hpp"
#include "rpswave/analysis/trust.hpp"
#include "rpswave/measure/autocovariances.hpp"
#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/spectrum.hpp"

namespace rpswave {
namespace {

void add_modes(const ModeFit& fit, const Criterion& criterion, PointSummary& summary) {
    summary.frequency = fit.estimate(&Modes::frequency);
    summary.damping = fit.estimate(&Modes::damping);
    summary.quality = fit.estimate(&Modes::quality);
    summary.correlation_length = fit.estimate(&Modes::correlation_length);
    summary.total_damping = fit.estimate(&Modes::total_damping);
    summary.margin = fit.estimate([&](const Modes& modes) { return criterion.margin(modes); });
    summary.fit_chi2 = fit.chi_square();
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
    add_modes(Autocovariances(measurement).fit(sums), settings.criterion, summary);
    summary.flag_bits = flags_of(*this, summary, sums);
    return summary;
}

PointSummary PointStudy::summarise(const PointSums& sums) const {
    PointSummary summary = measure(sums);
    for (std::size_t i = 0; i < theories().size(); ++i) {
        summary.theory[i].predicted = theories()[i].predict(measurement, false).numbers;
    }
    return summary;
}

PointResult PointStudy::predict() const {
    PointResult result;
    result.summary.point = point;
    for (std::size_t i = 0; i < theories().size(); ++i) {
        Prediction prediction = theories()[i].predict(measurement, true);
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
