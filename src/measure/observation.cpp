#include "rpswave/measure/observation.hpp"

#include <cmath>

namespace rpswave {

Observer::Observer(const System& system, const Sampling& sampling)
    : system_(system), periodogram_(system.lattice, sampling), probe_(system, sampling.samples) {
    observation_.power.resize(species_count * bin_count(system.lattice, sampling));
}

template <class Value>
const Observation& Observer::observe(std::span<const Value> record, double unit) {
    const double values = static_cast<double>(record.size()) / species_count;
    const double scale = unit / std::sqrt(system_.capacity);
    PerSpecies means = species_sums<1>(record);
    for (double& mean : means) {
        mean /= values;
    }
    const PerSpecies squares = species_sums<2>(record, means);
    const std::size_t bins = observation_.power.size() / species_count;
    for (std::size_t species = 0; species < species_count; ++species) {
        observation_.density[species] = means[species] * unit / system_.capacity;
        observation_.variance[species] = squares[species] * square(scale) / values;
        periodogram_.measure(record, species, means[species], scale,
                             std::span(observation_.power).subspan(species * bins, bins));
    }
    amplitudes_.clear();
    probe_.project(record, unit, amplitudes_);
    observation_.lags = probe_.autocovariances(amplitudes_);
    return observation_;
}

template const Observation& Observer::observe(std::span<const Count>, double);
template const Observation& Observer::observe(std::span<const double>, double);

}  // namespace rpswave
