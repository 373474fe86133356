#include "rpswave/analysis/summary.hpp"

#include "rpswave/analysis/advice.hpp"
#include "rpswave/analysis/comparison.hpp"

namespace rpswave {
namespace {

PointResult with_theories(const PointStudy& study, Row row, bool with_arrays) {
    PointResult result{std::move(row)};
    const bool with_spectrum = with_arrays && study.settings.observation->measures("spectrum");
    for (const ObservableType& type : study.settings.observation->observables) {
        if (type.predict != nullptr) {
            type.predict(study.measurement, result.summary, result.arrays);
        }
    }
    for (const Theory& theory : study.settings.observation->theories) {
        auto [power, sampled] =
            theory.predict(study.measurement, {with_spectrum, study.in_haste}, result.summary);
        result.arrays[theory.datasets.power] = std::move(power);
        result.arrays[theory.datasets.sampled] = std::move(sampled);
    }
    return result;
}

}  // namespace

Flags PointStudy::sampling_flags(const Row& row) const {
    const Sampling& sampling = measurement.sampling;
    const SamplingNeeds needs = settings.sampling_needs(row);
    if (!measurement.stochastic) {
        return flag_if(sampling.interval * needs.frequency > two_pi / 4, aliased);
    }
    // A start at the fixed point lacks only its fluctuations, so half the time leaves little bias.
    const double share = settings.has_given_start() ? 1 : 0.5;
    const double least_burn_in =
        std::max(share * needs.burn_in(), settling_at(settings, point).time);
    return flag_if(sampling.interval > needs.interval(), aliased) |
           flag_if(sampling.burn_in < least_burn_in, short_burn_in) |
           flag_if(sampling.record_length() < needs.record_length(), short_record);
}

Row PointStudy::measure(const PointSums& sums) const {
    Row row = settings.blank_row(point);
    if (measurement.stochastic) {
        const PointPlan plan = settings.plan_at(point);
        row.set_label("point_engine", plan.engine->name);
        row["point_width"] = plan.width;
    }
    Observables(settings.observation->observables, measurement).report(sums, row);
    row.raise(sampling_flags(row) | settings.kind->checks->flags(settings, measurement, row));
    // An empty lattice is a result like any other, unless a steady state is being measured.
    if (!settings.observation->needs_steady_state()) {
        row.set_code("flags", row.flags() & ~empty_lattice);
    }
    return row;
}

Row PointStudy::summarise(const PointSums& sums) const {
    return with_theories(*this, measure(sums), false).summary;
}

PointResult PointStudy::predict() const {
    return with_theories(*this, settings.blank_row(point), true);
}

PointResult PointStudy::conclude(const PointSums& sums) const {
    PointResult result = with_theories(*this, measure(sums), true);
    Arrays& arrays = result.arrays;
    Observables(settings.observation->observables, measurement).report_arrays(sums, arrays);
    if (!settings.observation->measures("spectrum")) {
        return result;
    }
    for (const Theory& theory : settings.observation->theories) {
        result.summary[theory.datasets.chi2] =
            chi_square_per_bin(arrays["power"], arrays["power_error"],
                               arrays[theory.datasets.sampled], settings.species().size());
    }
    return result;
}

}  // namespace rpswave
