#include "rpswave/theory/theory.hpp"

#include <numeric>

#include "rpswave/cyclic/theory/finite_spectrum.hpp"

namespace rpswave {
namespace {

Prediction predict_linear_noise(const Measurement& measurement, const TheoryRequest& request) {
    const auto& [system, sampling, samples, band] = measurement;
    Prediction prediction;
    if (request.with_spectrum) {
        prediction.spectrum = theory_spectrum(system, sampling);
    }
    if (!has_stationary_theory(system.rates)) {
        prediction.numbers.obstacle = 1;
        return prediction;
    }
    // At k = 0 the lattice plays no part, and a single cell is far cheaper.
    const auto uniform = theory_spectrum({system.rates, {}, system.capacity}, sampling);
    const Modes modes = linear_noise_modes(system.rates);
    prediction.numbers = {.variance = theory_variance(system, {0, sampling.interval, samples}),
                          .frequency = modes.frequency,
                          .peak_power = band_mean(uniform.sampled, band),
                          .damping = modes.damping,
                          .density = system.rates.fixed_point(),
                          .total_damping = modes.total_damping,
                          .correlation_length = modes.correlation_length(),
                          .margin = request.criterion.margin(modes)};
    return prediction;
}

}  // namespace

const std::vector<Theory>& theories() {
    static const std::vector<Theory> all{
        {"linear-noise",
         {"theory", "theory_sampled", "theory_variance", "theory_frequency", "theory_peak_power",
          "theory_damping", "theory_status", "spectrum_chi2", "mu_star_theory"},
         {{"theory_density", "density", &Predicted::density},
          {"theory_total_damping", "total_damping", &Predicted::total_damping},
          {"theory_correlation_length", "correlation_length", &Predicted::correlation_length},
          {"theory_margin", "margin", &Predicted::margin}},
         {{"holds", ""}, {"unstable", "the fixed point is not stable (mu <= mu_H, or beta = 0)"}},
         {0.01, 0.01, 0.01, 0.01},
         true,
         predict_linear_noise,
         [](const System& system, const Criterion& criterion) {
             return criterion.theory_mu_star(system.rates);
         },
         [](const Measurement& measurement) {
             return 10 * static_cast<double>(
                             bin_count(measurement.system.lattice, measurement.sampling));
         }},
        finite_theory(),
    };
    return all;
}

double band_mean(std::span<const double> spectrum, Band band) {
    const auto bins = spectrum.subspan(band.first, band.end - band.first);
    if (bins.empty()) {
        return not_a_number;
    }
    return std::accumulate(bins.begin(), bins.end(), 0.0) / static_cast<double>(bins.size());
}

}  // namespace rpswave
