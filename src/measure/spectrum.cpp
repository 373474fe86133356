#include "rpswave/measure/spectrum.hpp"

#include "rpswave/measure/shells.hpp"

namespace rpswave {

// By Parseval's theorem, the limits on the settings keep every term within the sums' range.
SpectrumObservable::SpectrumObservable(const Measurement& measurement)
    : interval_(measurement.sampling.interval),
      band_(measurement.peak_band),
      power_("power",
             {species_count, shell_count(measurement.system.lattice),
              measurement.sampling.frequencies()},
             {}, true),
      band_power_("peak_band", {1},
                  {static_cast<std::int64_t>(band_.first), static_cast<std::int64_t>(band_.end)}) {}

std::vector<Schema> SpectrumObservable::schemas() const {
    auto schemas = power_.schemas();
    const auto more = band_power_.schemas();
    schemas.insert(schemas.end(), more.begin(), more.end());
    return schemas;
}

void SpectrumObservable::add(Record& record, PointSums& sums) {
    const auto power = record.power();
    const std::size_t bins = power.size() / species_count;
    double mean = 0;
    for (std::size_t species = 0; species < species_count; ++species) {
        for (std::size_t m = band_.first; m < band_.end; ++m) {
            mean += power[species * bins + m] /
                    static_cast<double>(species_count * (band_.end - band_.first));
        }
    }
    power_.add(power, sums);
    band_power_.add({&mean, 1}, sums);
}

Estimate SpectrumObservable::band_power(const PointSums& sums) const {
    return band_.end > band_.first ? band_power_.estimates(sums, interval_)[0] : Estimate{};
}

}  // namespace rpswave
