#pragma once

#include <functional>

#include "rpswave/cyclic/modes/mode_probe.hpp"
#include "rpswave/measure/planes.hpp"
#include "rpswave/measure/vector_loops.hpp"

namespace rpswave {

using PerSpecies = std::array<double, species_count>;

struct RecordMoments {
    PerSpecies density{};
    PerSpecies variance{};  ///< of ξ about the record's mean
};

/// One realisation, as observables see it. It may be on this rank, or spread over all of them.
/// What several observables need is computed once.
class Record {
public:
    /// From one snapshot [species][cell], whose values times `unit` are counts, to some numbers.
    using Projection =
        std::function<void(std::span<const double> snapshot, double unit, std::span<double> out)>;

    Record(const System& system, std::size_t samples)
        : system_(system), samples_(samples), probe_(system) {}
    virtual ~Record() = default;

    std::uint32_t realisation() const { return realisation_; }
    std::uint64_t events() const { return events_; }

    virtual const RecordMoments& moments() = 0;

    /// I/Δt, [species][shell][frequency].
    virtual std::span<const double> power() = 0;

    /// The `width` numbers that `project` makes of each snapshot, as [time][number].
    virtual std::vector<double> series(std::size_t width, const Projection& project) = 0;

    /// [time][mode], as `ModeProbe` orders them.
    std::span<const Complex> amplitudes();

protected:
    void begin(std::uint32_t realisation, std::uint64_t events);

    /// Projects snapshots [time][cell][species] to consecutive rows of `out`.
    template <class Value>
    void project_all(std::span<const Value> snapshots, double unit, const Projection& project,
                     std::span<double> out) const {
        const std::size_t times = snapshots.size() / system_.state_size();
        Planes planes(system_.state_size());
        for (std::size_t time = 0; time < times; ++time) {
            split_species(&snapshots[time * planes.size()], planes);
            project(planes, unit, out.subspan(time * (out.size() / times), out.size() / times));
        }
    }

    System system_;
    std::size_t samples_;

private:
    ModeProbe probe_;
    std::vector<double> amplitudes_;
    std::uint32_t realisation_ = 0;
    std::uint64_t events_ = 0;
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

}  // namespace rpswave
