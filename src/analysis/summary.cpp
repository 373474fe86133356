#include "rpswave/analysis/summary.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/analysis/comparison.hpp"
#include "rpswave/analysis/trust.hpp"
#include "rpswave/cyclic/modes/autocovariances.hpp"
#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/spectrum.hpp"

namespace rpswave {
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
    const ModeEstimates modes = analyse_modes(sums).estimates();
    summary.frequency = modes.frequency;
    summary.damping = modes.damping;
    summary.quality = modes.quality;
    summary.correlation_length = modes.correlation_length;
    summary.total_damping = modes.total_damping;
    summary.margin = modes.margin;
    summary.margin_bias = modes.margin_bias;
    summary.fit_chi2 = modes.fit_chi2;
    summary.refined = modes.refined ? 1 : 0;
    summary.total_status = static_cast<double>(modes.total_status);
    summary.length_status = static_cast<double>(modes.length_status);
    if (const NamedSums* far = sums.find(Autocovariances(measurement).schemas().back())) {
        summary.far_lag_realisations = static_cast<double>(far->realisations);
    }
    summary.flag_bits = flags_of(*this, modes, sums);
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
