#pragma once

#include <array>

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// How a quantity of each species changes late in a transient, from its means at the last time T
/// and at the samples nearest to T/2 and T/4.
class LateLaws {
public:
    /// The quantity is a mean over realisations, or the ratio of two.
    LateLaws(std::string name, const Measurement& measurement, bool is_ratio = false);

    const Schema& schema() const { return means_.schema(); }

    /// `term(species, sample, part)` is a realisation's; part 1 is the denominator of a ratio.
    void add(const std::function<double(std::size_t, std::size_t, std::size_t)>& term,
             Tally& tally) const;

    /// ln(y(T) / y(T₄)) / ln(T / T₄). NaN if too few realisations carry either mean. `unseen` is
    /// how far one more realisation could lie from the others, in the numerator of a ratio.
    Estimate exponent(const PointSums& sums, std::size_t species, double unseen) const;
    /// (y(T) − y(T₂)) / (T − T₂)
    Estimate slope(const PointSums& sums, std::size_t species, double unseen) const;

private:
    enum Time : std::size_t { quarter, half, last, time_count };

    double value(const std::vector<double>& means, std::size_t species, Time time) const;

    std::size_t species_, parts_;
    std::array<std::size_t, time_count> samples_{};
    std::array<double, time_count> times_{};
    GroupedMeans means_;  ///< [species][time][part]
};

/// A column by species with its error, for an observable of this release.
std::vector<Column> late_columns(
    const std::vector<std::pair<std::string, std::string>>& names_and_meanings);

}  // namespace rpswave
