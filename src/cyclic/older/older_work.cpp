#include "rpswave/cyclic/older/older_work.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/cyclic/cyclic_checks.hpp"
#include "rpswave/cyclic/modes/mode_observable.hpp"
#include "rpswave/cyclic/older/early_fit.hpp"

namespace rpswave {

Vintage vintage_of(const Measurement& measurement, const PointSums& sums) {
    const LagSums lags(measurement);
    if (lags.drift(sums).near.realisations == 0) {
        return Vintage::plain_sums;
    }
    return lags.plain(sums).lacks_far_lags() ? Vintage::early_fit : Vintage::today;
}

Reading early_reading(const PointStudy& study, const PointSums& sums) {
    const ModeAnalysis analysis(study.measurement, sums);
    const ModeEstimates early = analysis.early_estimates();
    const ModeEstimates today = analysis.doubted(early);
    // In those releases a total mode that was too fast, or a missing margin, flagged the whole
    // point.
    const bool too_fast = study.measurement.sampling.interval >
                          2 / total_decay(CyclicSystem::at(study.measurement.conditions()));
    Row row = study.measure(sums);
    Flags flags = row.flags() & (empty_lattice | extinct | drifting | few_realisations);
    flags |= put_modes(early, row);
    flags |= study.sampling_flags(row) | flag_if(too_fast, aliased) |
             flag_if(!(early.margin.error > 0), fit_failed);
    return {study.point[mu_at],
            row.realisations(),
            early.margin,
            flags,
            early.margin_bias,
            std::sqrt(std::max(0.0, square(today.margin_bias) - square(early.margin_bias))),
            today.few_lags ? few_lags : 0U};
}

ModeEstimates ModeAnalysis::early_estimates() const {
    const auto of_early_fit = [this](const EarlyRefinedFit& fit) {
        ModeEstimates found;
        for_each_quantity([&](Member member, const ModeQuantity& quantity) {
            const double bias = fit.bias_share * (quantity(fit.coarse) - quantity(fit.fits.whole));
            found.*member = widened(fit.fits.estimate(quantity), bias);
            if (member == &ModeEstimates::margin && std::isfinite(found.margin.error)) {
                found.margin_bias = bias;
            }
        });
        return found;
    };
    const double interval = measurement_.sampling.interval;
    const auto fits = early_plain_fit(layout_, interval, plain_.near);
    const ModeEstimates plain = of_early_fit({fits, fits.whole, 0});
    return refines_ ? better_of(plain, of_early_fit(early_refined_fit(layout_, interval,
                                                                      plain_.near, drift_.near)))
                    : plain;
}

ModeEstimates ModeAnalysis::doubted(ModeEstimates early) const {
    const ModeFit plain(measurement_, plain_, drift_);
    const ModeFit fit = early.refined ? ModeFit(measurement_, plain_, drift_, true) : plain;
    for_each_quantity([&](Member member, const ModeQuantity& quantity) {
        Estimate& estimate = early.*member;
        // The two usually lie the same way.
        double bias =
            std::abs(quantity(fit.modes()) - estimate.value) + fit.sampling_error(quantity);
        // Where today's fit gives no number, the early one says little.
        bias = std::isfinite(bias) ? bias : std::max(std::abs(estimate.value), early.damping.value);
        estimate = widened(estimate, bias);
        if (member == &ModeEstimates::margin && std::isfinite(estimate.error)) {
            early.margin_bias = std::hypot(early.margin_bias, bias);
        }
    });
    const auto status = [](const Estimate& estimate, ModeStatus of_today) {
        return std::isfinite(estimate.value)      ? ModeStatus::measured
               : of_today == ModeStatus::measured ? ModeStatus::not_fitted
                                                  : of_today;
    };
    early.total_status = status(early.total_damping, fit.total_status());
    early.length_status = status(early.correlation_length, fit.length_status());
    early.fit_chi2 = plain.chi_square();
    // With less than this of a lifetime, not even the size of the mistake shows.
    constexpr double least_lifetimes = 0.25;
    const double span = measurement_.sampling.interval * static_cast<double>(layout_.lags.back());
    early.few_lags = is_early() && layout_.samples / 4 > layout_.lags.back() &&
                     early.damping.value * span < least_lifetimes;
    return early;
}

}  // namespace rpswave
