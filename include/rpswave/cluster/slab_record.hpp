#pragma once

#include "rpswave/cluster/reanalysis.hpp"
#include "rpswave/cluster/slab_fft.hpp"
#include "rpswave/measure/record.hpp"

namespace rpswave {

/// One stored trajectory, which the ranks read together a few snapshots at a time.
struct StoredTrajectory {
    const Job& job;
    const h5::File& file;
    std::size_t point;
    std::size_t realisation;
    std::function<void()> between_blocks;  ///< collective

    /// An unfinished run marks the ones that it has not reached.
    bool simulated() const;

    /// Calls `use` with each piece of this rank's snapshots and the piece's place among them. All
    /// but the last are whole blocks.
    void read(std::size_t first, std::size_t count,
              const std::function<void(std::size_t, std::span<const double>)>& use) const;
};

/// A record whose times are spread over the ranks.
class SlabRecord {
public:
    /// The stored values times `unit` are counts.
    SlabRecord(const StoredTrajectory& trajectory, const Reanalysis& plan,
               const Measurement& measurement, double unit, SlabFft& fft);

    /// Collective. Only the root's spectrum is complete.
    void measure(Observables& observables, Tally& tally);

private:
    std::span<const double> power(const Census& census);
    void load_segment(std::size_t segment, std::size_t species, double mean);

    const StoredTrajectory& trajectory_;
    const Job& job_;
    const Reanalysis& plan_;
    const System& system_;
    Sampling segment_;
    double unit_;
    SlabFft& fft_;
    std::vector<double> window_;
    std::vector<double> power_;
};

}  // namespace rpswave
