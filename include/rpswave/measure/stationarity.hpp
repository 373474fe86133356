#pragma once

#include "rpswave/measure/observable.hpp"
#include "rpswave/stats/means.hpp"

namespace rpswave {

/// Whether records are of a living, steady state.
class Stationarity final : public Observable {
public:
    explicit Stationarity(const Measurement& measurement);

    std::vector<Schema> schemas() const override;
    void add(Record& record, PointSums& sums) override;

    /// How many records had no individuals, and how many lost a species.
    double empty(const PointSums& sums) const { return count_of(0, sums); }
    double extinct(const PointSums& sums) const { return count_of(1, sums); }

    /// Whether the first half of the records, or an earlier part of it, differs from the second
    /// half by more than chance, in the total mode or in the size of the cyclic ones.
    bool drifts(const PointSums& sums) const;

private:
    double count_of(std::size_t index, const PointSums& sums) const;
    void add_losses(std::span<const Complex> amplitudes, PointSums& sums) const;

    System system_;
    LagLayout layout_;
    Schema losses_{"losses", 1, {2}, {0}};
    Means changes_;
};

}  // namespace rpswave
