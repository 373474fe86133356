#pragma once

#include "rpswave/cluster/job.hpp"
#include "rpswave/cluster/lockstep.hpp"
#include "rpswave/measure/table.hpp"

namespace rpswave {

/// Which part of the stored trajectories to analyse again, and how.
struct Reanalysis {
    std::string source;
    std::size_t first = 0;    ///< sample
    std::size_t samples = 0;  ///< from there
    std::size_t segment = 0;  ///< samples in each of Welch's segments
    std::size_t step = 0;     ///< between their starts

    std::size_t segments() const { return (samples - segment) / step + 1; }

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
        archive& source& first& samples& segment& step;
    }
};

/// Writes the spectra of a file's trajectories. No rank ever holds a whole record. The job's
/// settings are the file's, with the window to use. Returns the tables on the root.
Tables write_reanalysis(const Job& job, const Reanalysis& plan, Lockstep& lockstep);

}  // namespace rpswave
