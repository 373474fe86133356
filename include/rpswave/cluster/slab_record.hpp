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

    /// Calls `use` with each block of this rank's snapshots and the block's place among them.
    void read(std::size_t first, std::size_t count,
              const std::function<void(std::size_t, std::span<const double>)>& use) const;
};

/// A record whose times are spread over the ranks. Every call is collective, and only the root's
/// `power` is complete.
class SlabRecord final : public Record {
public:
    /// The stored values times `unit` are counts.
    SlabRecord(const StoredTrajectory& trajectory, const Reanalysis& plan,
               const Measurement& measurement, double unit, SlabFft& fft);

    const RecordMoments& moments() override { return moments_; }
    std::span<const double> power() override;
    std::vector<double> series(std::size_t width, const Projection& project) override;

private:
    template <int Power>
    PerSpecies mean_of(const PerSpecies& centre) const;
    void load_segment(std::size_t segment, std::size_t species);

    const StoredTrajectory& trajectory_;
    const Job& job_;
    const Reanalysis& plan_;
    Sampling segment_;
    double unit_;
    SlabFft& fft_;
    std::vector<double> window_;
    std::size_t first_, count_;  ///< this rank's share of the whole range
    PerSpecies means_{};
    RecordMoments moments_;
    std::vector<double> power_;
};

}  // namespace rpswave
