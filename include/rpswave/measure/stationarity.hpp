// Whether records are of a living, steady state.
#pragma once

#include "rpswave/measure/drift.hpp"
#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Counts the records that lose a species, and compares the early and late parts of some series.
class Stationarity {
public:
    /// `watched` is the number of those series.
    Stationarity(const Measurement& measurement, std::size_t watched);

    std::vector<Schema> schemas() const;
    void add(const Census& census, std::span<const std::span<const double>> watched,
             Tally& tally) const;
    /// Any of `empty_lattice`, `extinct` and `drifting`.
    Flags flags(const PointSums& sums) const;

private:
    bool stochastic_;
    std::vector<bool> can_reappear_;        ///< for each species
    Schema losses_{"losses", 1, {2}, {0}};  ///< of all species, and of only some
    Drift drift_;
};

/// For any model: it watches each species' total, and its spread over the cells.
ObservableType stationarity_observable();

}  // namespace rpswave
