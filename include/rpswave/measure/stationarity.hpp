// Whether records are of a living, steady state.
#pragma once

#include "rpswave/measure/drift.hpp"
#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Losses that move no number by more than this share of itself raise no flag.
inline constexpr double harmless_move = 0.02;

/// Counts the records that lose a species, and compares the early and late parts of some series.
class Stationarity {
public:
    /// `watched` is the number of those series.
    Stationarity(const Measurement& measurement, std::size_t watched);

    std::vector<Schema> schemas() const;
    void add(const Census& census, std::span<const std::span<const double>> watched,
             Tally& tally) const;
    /// Losses that are too few to move the numbers.
    struct Harmless {
        double share = 0;  ///< of all the realisations
        double empty = 0;  ///< and so many empty ones besides
    };
    /// Counts the losses, and raises any of `empty_lattice`, `extinct` and `drifting`.
    void report(const PointSums& sums, const Harmless& harmless, Row& row) const;

    /// For the row of an observable that has these checks.
    static std::vector<Column> columns();
    static std::vector<Shortfall> shortfalls(const Row& row);

private:
    System system_;
    bool stochastic_, is_sparse_;
    std::vector<bool> can_reappear_;        ///< for each species
    Schema losses_{"losses", 1, {2}, {0}};  ///< of all species, and of only some
    Drift drift_;
};

/// For any model: it watches each species' total, and its spread over the cells.
ObservableType stationarity_observable();

}  // namespace rpswave
