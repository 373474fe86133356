#include "rpswave/cyclic/modes/mode_estimates.hpp"

#include <algorithm>

#include "rpswave/cyclic/options.hpp"
#include "rpswave/measure/flags.hpp"
#include "rpswave/stats/student.hpp"

namespace rpswave {

namespace {

/// An estimator that wins narrowly has an error that is small by chance: by an eighth, with 32
/// groups. `lead` is the logarithm of the factor by which it won.
void allow_for_luck(ModeEstimates& winner, double lead) {
    const double factor = std::isnan(lead) ? 1 : 1 + 0.14 * std::exp(-square(lead / 0.2) / 2);
    for (Estimate* mode : {&winner.frequency, &winner.damping, &winner.quality,
                           &winner.correlation_length, &winner.margin}) {
        mode->error *= factor;
    }
}

}  // namespace

ModeAnalysis::ModeAnalysis(const Measurement& measurement, const PointSums& sums)
    : measurement_(measurement),
      criterion_(options_of(measurement).criterion),
      layout_(measurement.system.lattice, measurement.samples) {
    const Rates rates = rates_at(measurement.conditions());
    const LagSums lags(measurement);
    plain_ = lags.plain(sums);
    drift_ = lags.drift(sums);
    const bool may_refine =
        measurement.stochastic && options_of(measurement).estimator == Estimator::refined;
    // The two kinds of sums must be of the very same realisations.
    refines_ = may_refine && rates.mu > rates.hopf_mu() &&
               plain_.near.realisations >= least_for_an_error &&
               drift_.near.realisations == plain_.near.realisations &&
               !plain_.near.replicas.empty() && layout_.lags.size() >= 6;
    imbalance_ = refines_ ? lags.imbalance(drift_) : 0;
}

ModeEstimates ModeAnalysis::of_fit(const ModeFit& fit) const {
    ModeEstimates found;
    for_each_quantity([&](Member member, const ModeQuantity& quantity) {
        const double bias = fit.sampling_error(quantity);
        found.*member = widened(fit.estimate(quantity), bias);
        if (member == &ModeEstimates::margin && std::isfinite(found.margin.error)) {
            found.margin_bias = bias;
        }
    });
    found.fit_chi2 = fit.chi_square();
    found.total_status = fit.total_status();
    found.length_status = fit.length_status();
    return found;
}

ModeEstimates ModeAnalysis::better_of(ModeEstimates plain, ModeEstimates refined) const {
    constexpr double clear_gain = 0.7;
    const auto share = [&](Member member) {
        return (refined.*member).error / (plain.*member).error;
    };
    const double margin_share =
        std::isfinite(plain.margin.error) ? share(&ModeEstimates::margin) : 0;
    const double lead =
        std::log(clear_gain / std::max(share(&ModeEstimates::damping), margin_share));
    if (!(lead > 0) || std::isnan(margin_share)) {
        allow_for_luck(plain, lead);
        return plain;
    }
    allow_for_luck(refined, lead);
    const double limit = student_errors(5, static_cast<double>(plain_.near.replicas.size()));
    const auto differ = [&](Member member) {
        return std::abs((refined.*member).value - (plain.*member).value) >
               limit * std::hypot((refined.*member).error, (plain.*member).error);
    };
    refined.disagree = std::abs(imbalance_) > limit || differ(&ModeEstimates::damping) ||
                       differ(&ModeEstimates::frequency) || differ(&ModeEstimates::total_damping);
    refined.refined = true;
    refined.fit_chi2 = plain.fit_chi2;
    return refined;
}

ModeEstimates ModeAnalysis::current() const {
    const ModeEstimates plain = of_fit({measurement_, plain_, drift_});
    return refines_ ? better_of(plain, of_fit({measurement_, plain_, drift_, true})) : plain;
}

}  // namespace rpswave
