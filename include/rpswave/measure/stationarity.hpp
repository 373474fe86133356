// Whether records are of a living, steady state.
#pragma once

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Counts the records that lose a species, and compares the early and late parts of some series.
class Stationarity {
public:
    /// `watched` is the number of those series.
    Stationarity(const Measurement& measurement, std::size_t watched);

    /// The first is that of the changes.
    std::vector<Schema> schemas() const;
    void add(const Census& census, std::span<const std::span<const double>> watched,
             Tally& tally) const;
    /// Any of `empty_lattice`, `extinct` and `drifting`.
    Flags flags(const PointSums& sums) const;

private:
    /// Whether the first half of the records, or an earlier part of it, differs from the second
    /// half by more than chance.
    bool drifts(const PointSums& sums) const;

    bool stochastic_;
    std::vector<bool> can_reappear_;        ///< for each species
    Schema losses_{"losses", 1, {2}, {0}};  ///< of all species, and of only some
    Means changes_;
};

/// For any model: it watches each species' total, and its spread over the cells.
ObservableType stationarity_observable();

}  // namespace rpswave
