#include "rpswave/measure/local_record.hpp"

#include <cmath>

namespace rpswave {

template <class Value>
LocalRecord<Value>::LocalRecord(const System& system, const Sampling& sampling, double unit)
    : Record(system, sampling.samples),
      unit_(unit),
      periodogram_(system.lattice, sampling),
      power_(species_count * bin_count(system.lattice, sampling)) {}

template <class Value>
Record& LocalRecord<Value>::of(std::span<const Value> values, std::uint32_t realisation,
                               std::uint64_t events) {
    begin(realisation, events);
    values_ = values;
    has_power_ = false;
    const double count = static_cast<double>(values.size()) / species_count;
    if constexpr (std::is_integral_v<Value>) {
        means_ = count_species(values);
    } else {
        means_ = species_sums<1>(values);
    }
    for (double& mean : means_) {
        mean /= count;
    }
    const PerSpecies squares = species_sums<2>(values, means_);
    for (std::size_t species = 0; species < species_count; ++species) {
        moments_.density[species] = means_[species] * unit_ / system_.capacity;
        moments_.variance[species] =
            squares[species] * square(unit_ / std::sqrt(system_.capacity)) / count;
    }
    return *this;
}

template <class Value>
std::span<const double> LocalRecord<Value>::power() {
    const std::size_t bins = power_.size() / species_count;
    for (std::size_t species = 0; species < species_count && !has_power_; ++species) {
        periodogram_.measure(values_, species, means_[species], unit_ / std::sqrt(system_.capacity),
                             std::span(power_).subspan(species * bins, bins));
    }
    has_power_ = true;
    return power_;
}

template <class Value>
std::vector<double> LocalRecord<Value>::series(std::size_t width, const Projection& project) {
    std::vector<double> rows(width * samples_);
    project_all(values_, unit_, project, rows);
    return rows;
}

template class LocalRecord<Count>;
template class LocalRecord<double>;

}  // namespace rpswave
