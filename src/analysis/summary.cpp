#include "rpswave/analysis/summary.hpp"

#include "rpswave/analysis/comparison.hpp"

namespace rpswave {

SummaryTally empty_summary_tally(const Settings& settings, const Point& point) {
    const System system = settings.system_at(point);
    return {system, settings.sampling, peak_band(system.rates, settings.sampling)};
}

Tally::Tally(const Settings& settings, const Point& point)
    : summary(empty_summary_tally(settings, point)),
      spectrum(settings.lattice, settings.sampling) {}

PointSummary summarise(const Settings& settings, const Point& point, const SummaryTally& tally) {
    PointSummary summary;
    summary.point = point;
    summary.realisations = tally.realisations();
    summary.events = tally.events();
    for (std::size_t species = 0; species < species_count; ++species) {
        summary.density[species] = tally.density(species);
        summary.variance[species] = tally.variance(species);
    }
    summary.mean_variance = tally.mean_variance();
    summary.peak_power = tally.band_power();

    const ModeFit fit = tally.fit_modes();
    summary.frequency = fit.estimate(&Modes::frequency);
    summary.damping = fit.estimate(&Modes::damping);
    summary.quality = fit.estimate(&Modes::quality);
    summary.correlation_length = fit.estimate(&Modes::correlation_length);
    summary.total_damping = fit.estimate(&Modes::total_damping);
    summary.margin =
        fit.estimate([&](const Modes& modes) { return settings.criterion.margin(modes); });
    summary.fit_chi2 = fit.chi_square();

    const System system = settings.system_at(point);
    summary.theory_variance = theory_variance(system, settings.sampling);
    // At k = 0 the lattice plays no part, and a single cell is far cheaper.
    const auto uniform = theory_spectrum({system.rates, {}, system.capacity}, settings.sampling);
    summary.theory_peak_power =
        band_mean(uniform.sampled, peak_band(system.rates, settings.sampling));
    return summary;
}

PointResult predict(const Settings& settings, const Point& point) {
    PointResult result;
    result.summary.point = point;
    result.theory = theory_spectrum(settings.system_at(point), settings.sampling);
    return result;
}

PointResult conclude(const Settings& settings, const Point& point, const Tally& tally) {
    PointResult result = predict(settings, point);
    PointSummary& summary = result.summary;
    summary = summarise(settings, point, tally.summary);
    for (std::size_t bin = 0; bin < tally.spectrum.bins(); ++bin) {
        const Estimate power = tally.spectrum.power(bin, summary.realisations);
        result.power.push_back(power.value);
        result.power_error.push_back(power.error);
    }
    summary.spectrum_chi2 =
        chi_square_per_bin(result.power, result.power_error, result.theory.sampled);
    return result;
}

}  // namespace rpswave
