// What an engine of very many lanes offers, so that nothing need hold every count of every lane.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "rpswave/model/system.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave {

struct Start;

/// Sums over the cells, as [species][lane].
struct LaneCensus {
    LaneCensus(std::size_t species, std::size_t lanes) : totals(species * lanes), squares(totals) {}

    void clear();
    /// Takes the counts [cell][species][lane] of some cells.
    void add(std::span<const Count> counts);
    /// Σ over so many cells of (count − the mean count)².
    double spread(std::size_t place, double cells) const {
        return std::max(0.0, squares[place] - totals[place] * totals[place] / cells);
    }

    std::vector<double> totals, squares;
};

class WideEngine {
public:
    /// Begins a pack of so many lanes. It draws a random start itself.
    virtual void restart_from(const Start& start, const StreamKey& key, std::size_t lanes) = 0;
    virtual void take_census(LaneCensus& census) const = 0;
    /// The counts [cell][species][lane] of as many cells as there is room for.
    virtual void snapshot_from(std::size_t cell, std::span<Count> counts) const = 0;
    /// One lane's counts [cell][species].
    virtual void lane_counts(std::size_t lane, std::span<Count> state) const = 0;

protected:
    ~WideEngine() = default;
};

}  // namespace rpswave
