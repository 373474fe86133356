#include "rpswave/measure/moments.hpp"

#include <algorithm>

namespace rpswave {
namespace {

/// Densities scatter very little, so they are magnified about the fixed point before squaring.
constexpr double density_gain = 0x1p30;

}  // namespace

std::vector<Schema> MomentsObservable::schemas() const {
    auto schemas = variance_.schemas();
    const auto more = density_.schemas();
    schemas.insert(schemas.end(), more.begin(), more.end());
    schemas.push_back(events_);
    return schemas;
}

void MomentsObservable::add(Record& record, PointSums& sums) {
    NamedSums& events = sums.at(events_);
    ++events.realisations;
    events.values[0] += ExactSum{{record.events(), 0, 0}};
    const RecordMoments& moments = record.moments();
    PerSpecies magnified{};
    std::array<double, species_count + 1> variances{};
    for (std::size_t species = 0; species < species_count; ++species) {
        magnified[species] = (moments.density[species] - fixed_point_) * density_gain;
        variances[species] = moments.variance[species];
        variances.back() += moments.variance[species] / species_count;
    }
    density_.add(magnified, sums);
    variance_.add(variances, sums);
}

double MomentsObservable::realisations(const PointSums& sums) const {
    const NamedSums* events = sums.find(events_);
    return events != nullptr ? static_cast<double>(events->realisations) : 0;
}

double MomentsObservable::events(const PointSums& sums) const {
    const NamedSums* events = sums.find(events_);
    return events != nullptr ? events->value(0) : 0;
}

std::vector<Estimate> MomentsObservable::densities(const PointSums& sums) const {
    auto densities = density_.estimates(sums, 1 / density_gain);
    for (Estimate& density : densities) {
        // Rounding about the fixed point must not make an extinct species negative.
        density.value = std::clamp(fixed_point_ + density.value, 0.0, 1.0);
    }
    return densities;
}

}  // namespace rpswave
