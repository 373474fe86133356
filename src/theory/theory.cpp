#include "rpswave/theory/theory.hpp"

#include <numeric>

namespace rpswave {
namespace {

Prediction predict_linear_noise(const Measurement& measurement, bool with_spectrum) {
    const auto& [system, sampling, samples, band] = measurement;
    Prediction prediction;
    if (with_spectrum) {
        prediction.spectrum = theory_spectrum(system, sampling);
    }
    if (!has_stationary_theory(system.rates)) {
        prediction.numbers.obstacle = 1;
        return prediction;
    }
    // At k = 0 the lattice plays no part, and a single cell is far cheaper.
    const auto uniform = theory_spectrum({system.rates, {}, system.capacity}, sampling);
    const Modes modes = linear_noise_modes(system.rates);
    prediction.numbers = {theory_variance(system, {0, sampling.interval, samples}), modes.frequency,
                          band_mean(uniform.sampled, band), modes.damping};
    return prediction;
}

}  // namespace

const std::vector<Theory>& theories() {
    static const std::vector<Theory> all{
        {"linear-noise",
         {"theory", "theory_sampled", "theory_variance", "theory_frequency", "theory_peak_power",
          "theory_damping", "theory_status", "spectrum_chi2", "mu_star_theory"},
         {{"holds", ""}, {"unstable", "the fixed point is not stable (mu <= mu_H, or beta = 0)"}},
         {0.01, 0.01, 0.01, 0.01},
         true,
         predict_linear_noise,
         [](const System& system, const Criterion& criterion) {
             return criterion.theory_mu_star(system.rates);
         }},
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
