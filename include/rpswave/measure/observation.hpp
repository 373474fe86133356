#pragma once

#include "rpswave/measure/mode_probe.hpp"
#include "rpswave/measure/periodogram.hpp"

namespace rpswave {

using PerSpecies = std::array<double, species_count>;

/// Everything that is measured on one realisation.
struct Observation {
    PerSpecies density{};
    PerSpecies variance{};      ///< of ξ about the record's mean
    std::vector<double> power;  ///< I/Δt, [species][shell][frequency]
    std::vector<double> lags;   ///< as `LagLayout` describes
};

/// Σ (value − centre)^power for each species, with power 1 or 2.
template <int Power, class Value>
PerSpecies species_sums(std::span<const Value> record, const PerSpecies& centre = {}) {
    PerSpecies sums{};
    for (std::size_t i = 0; i < record.size(); i += species_count) {
#pragma GCC unroll 3
        for (std::size_t species = 0; species < species_count; ++species) {
            const double deviation = record[i + species] - centre[species];
            sums[species] += Power == 1 ? deviation : square(deviation);
        }
    }
    return sums;
}

/// Turns records into observations.
class Observer {
public:
    Observer(const System& system, const Sampling& sampling);

    /// The record's values times `unit` are counts. The result lasts until the next call.
    template <class Value>
    const Observation& observe(std::span<const Value> record, double unit = 1);

private:
    System system_;
    Periodogram periodogram_;
    ModeProbe probe_;
    std::vector<Complex> amplitudes_;
    Observation observation_;
};

}  // namespace rpswave
