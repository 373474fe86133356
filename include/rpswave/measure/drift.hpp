#pragma once

#include <span>
#include <string>
#include <vector>

#include "rpswave/stats/tally.hpp"

namespace rpswave {

/// Compares the early and the late parts of some series that each record has.
class Drift {
public:
    /// `watched` is the number of those series.
    Drift(std::string name, std::size_t watched);

    std::vector<Schema> schemas() const { return changes_.schemas(); }
    void add(std::span<const std::span<const double>> watched, Tally& tally) const;
    /// Whether the first half of the records, or an earlier part of it, differs from the second
    /// half by more than chance.
    bool is_seen(const PointSums& sums) const;

private:
    Means changes_;
};

}  // namespace rpswave
