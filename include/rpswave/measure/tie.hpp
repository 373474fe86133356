#pragma once

#include <algorithm>
#include <cstdint>

namespace rpswave {

/// How the realisations of a pack are correlated.
struct Tie {
    /// Up to this, errors that ignore the ties are too small by an eighth at most.
    static constexpr double most_inflation = 1.25;
    /// The engines' rules are for a steady state. A record that mostly lies dead has hardly any
    /// variance, however tied its end was, so a transient counts as having at least this.
    static constexpr double transient_variance = 1;

    /// Above this a measured inflation is too uncertain to widen the errors by.
    static constexpr double most_measured = 4;

    std::uint32_t lanes = 1;  ///< 1 if they are not
    /// The most inflation at a variance of ξ, by the engine's rule. Null if no bound is known.
    double (*bound)(double variance, double capacity) = nullptr;
    bool in_transient = false;
    bool is_measured = false;  ///< by each pack, in place of a bound

    double inflation(double variance, double capacity) const {
        const double counted = std::max(variance, in_transient ? transient_variance : 0);
        return bound == nullptr ? lanes : std::min<double>(lanes, bound(counted, capacity));
    }
    /// How many realisations may share one rare event, if nothing has been measured.
    double cluster(double capacity) const { return inflation(transient_variance, capacity); }
};

}  // namespace rpswave
