#include "rpswave/config/sizes.hpp"

#include <algorithm>

#include "rpswave/config/limits.hpp"
#include "rpswave/measure/periodogram.hpp"
#include "rpswave/stats/jackknife.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {
namespace {

/// How many exact sums a point has, per bin or otherwise.
double sum_count(const Settings& settings, bool per_bin) {
    const Measurement measurement = settings.measurement_at(dearest_point(settings));
    double count = 0;
    for (const Schema& schema :
         Observables(settings.observation->observables, measurement).schemas()) {
        count += schema.per_bin == per_bin ? static_cast<double>(schema.size()) : 0;
    }
    // Tied packs have a second set.
    return count * (measurement.tie.lanes > 1 ? 2 : 1);
}

}  // namespace

double record_values(const Settings& settings) {
    return static_cast<double>(settings.lattice.cells()) *
           static_cast<double>(settings.sampling.samples) *
           static_cast<double>(settings.species().size());
}

double held_values(const Settings& settings) {
    const double share = 2.0 * block_times / static_cast<double>(settings.sampling.samples);
    return record_values(settings) * (settings.keeps_record() ? 1 : share);
}

double array_values(const Settings& settings, bool measured) {
    const std::map<std::string, std::size_t> sizes{{"species", settings.species().size()},
                                                   {"k", shell_count(settings.lattice)},
                                                   {"r", shell_count(settings.lattice)},
                                                   {"omega", settings.sampling.frequencies()},
                                                   {"time", settings.sampling.samples}};
    double sum = 0;
    for (const ArrayDataset& array : settings.observation->arrays) {
        double values = measured || !array.measured ? 1 : 0;
        for (const std::string& axis : array.axes) {
            values *= static_cast<double>(sizes.at(axis));
        }
        sum += values;
    }
    return sum;
}

double kept_record_bytes(const Settings& settings) {
    const double kept = std::min(settings.trajectories, settings.realisations);
    return kept * record_values(settings) * sizeof(Count);
}

double spectrum_bins(const Settings& settings) {
    return settings.observation->measures("spectrum")
               ? static_cast<double>(bin_count(settings.lattice, settings.sampling))
               : 0;
}

double sums_bytes(const Settings& settings) {
    return (sum_count(settings, true) + sum_count(settings, false)) * sizeof(ExactSum);
}

double result_bytes(const Settings& settings, double points) {
    constexpr double encoded_sum_bytes = 10;  // on average

    const double groups = std::min(1.0, settings.realisations / double{jackknife_groups});
    // Most of a spectrum's remainders are zero.
    const double sums = sum_count(settings, true) * 2 / 3 + groups * sum_count(settings, false);
    const double arrays = array_values(settings) * sizeof(double);
    return 1e5 + points * (arrays + sums * encoded_sum_bytes + kept_record_bytes(settings) + 1000);
}

}  // namespace rpswave
