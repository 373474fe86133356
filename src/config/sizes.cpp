#include "rpswave/config/sizes.hpp"

#include <algorithm>

#include "rpswave/measure/periodogram.hpp"
#include "rpswave/measure/tally.hpp"

namespace rpswave {

/// An exact sum in a file, on average.
constexpr double encoded_sum_bytes = 10;

double spectrum_bins(const Settings& settings) {
    return static_cast<double>(bin_count(settings.lattice, settings.sampling));
}

static double summary_sums(const Settings& settings) {
    const LagLayout layout(settings.lattice, settings.sampling.samples);
    return static_cast<double>(jackknife_groups * layout.size());
}

double kept_record_bytes(const Settings& settings) {
    const double kept = std::min(settings.trajectories, settings.realisations);
    return kept * record_values(settings) * sizeof(Count);
}

double record_values(const Settings& settings) {
    return static_cast<double>(settings.lattice.cells()) *
           static_cast<double>(settings.sampling.samples) * species_count;
}

double sums_bytes(const Settings& settings) {
    return (2 * species_count * spectrum_bins(settings) + summary_sums(settings)) *
           sizeof(ExactSum);
}

double result_bytes(const Settings& settings, double points) {
    const double bins = spectrum_bins(settings);
    const double groups = std::min(1.0, settings.realisations / double{jackknife_groups});
    const double sums = 2 * species_count * bins + groups * summary_sums(settings);
    const double arrays = (2 * species_count + 2) * bins * sizeof(double);
    return 1e5 + points * (arrays + sums * encoded_sum_bytes + kept_record_bytes(settings) + 1000);
}

}  // namespace rpswave
