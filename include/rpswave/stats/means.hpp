#pragma once

#include "rpswave/stats/estimate.hpp"
#include "rpswave/stats/named_sums.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {

/// An array of means over realisations, with their standard errors. Terms must be below 2⁵⁹.
class Means {
public:
    Means(std::string name, std::vector<std::uint64_t> shape,
          std::vector<std::int64_t> choices = {}, bool per_bin = false);

    /// The same, for terms that may differ from each other by far less than their size. No digit of
    /// their squares is then lost, at some cost in time.
    Means with_exact_squares() const;
    /// The same, for terms that are not linear in the counts.
    Means of(Terms terms) const;

    /// The sum of each term and of its square, side by side.
    const Schema& schema() const { return moments_; }
    std::vector<Schema> schemas() const { return {moments_, remainders_}; }

    /// Adds one realisation.
    void add(std::span<const double> terms, PointSums& sums) const;
    /// Counts a realisation, but adds only its terms at these places.
    void add_some(std::span<const double> terms, std::span<const std::size_t> places,
                  PointSums& sums) const;

    /// Adds to a term's sum, and to that of its square, parts that have no digits below their
    /// scales.
    static void add_parts(std::size_t place, std::array<double, 2> of_terms,
                          std::array<double, 2> of_squares, NamedSums& moments);
    /// The same array for the means of whole packs, where those are tied.
    Means of_packs(std::uint32_t width) const;

    /// NaN without realisations. Each is multiplied by `unit`. The errors are across packs if
    /// there are enough tied ones, and otherwise widened by any ties that the packs have measured.
    /// Those weigh more in a mean over more spatial modes; `modes` may give that number for each
    /// of the array's rows.
    std::vector<Estimate> estimates(const PointSums& sums, double unit = 1,
                                    std::span<const double> modes = {}) const;
    /// With the errors that independent terms would have.
    std::vector<Estimate> independent_estimates(const PointSums& sums, double unit = 1) const;

private:
    void add_rests_of_squares(std::span<const double> terms, NamedSums& moments) const;

    Schema moments_;
    Schema remainders_;  ///< what the squares of small terms lose to their scale
    bool exact_squares_ = false;
    Terms terms_ = Terms::counts;
};

}  // namespace rpswave
