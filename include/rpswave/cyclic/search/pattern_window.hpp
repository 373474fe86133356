#pragma once

#include <optional>
#include <vector>

#include "rpswave/cyclic/search/crossing.hpp"

namespace rpswave {

/// In small cells noise also destroys the patterns at small μ, so they live in a window or not at
/// all. The margin itself shrinks to 0 with the damping there, whatever its sign. So this goes by
/// the margin over the damping, against ln μ, which is a smooth hump.
class PatternWindow {
public:
    /// It uses those without flags.
    explicit PatternWindow(const std::vector<Reading>& readings);

    /// It clearly rises and then falls.
    bool has_hump() const { return has_hump_; }
    bool is_below_top(double mu) const { return has_hump_ && mu < std::exp(hump_[top_].mu); }
    /// It has a hump, which is clearly negative at the readings and between them.
    bool is_closed() const { return has_hump_ && highest_bound().first < 0; }
    /// Where to measure next, if there is a hump whose top has no clear sign.
    std::optional<double> doubtful_mu() const;
    /// Of the highest reading, if that is clearly positive.
    std::optional<double> mu_with_pattern() const;
    /// Where the margin rises through zero. NaN unless readings clearly bracket that.
    Estimate lower_edge() const;

private:
    /// The most that ln(1 + hump) could be, and the μ of that.
    std::pair<double, double> highest_bound() const;
    /// The rise against ln μ from a reading to the next, as far as it exceeds its noise.
    double clear_slope(std::size_t first) const;

    std::vector<Reading> hump_;  ///< sorted; `mu` is ln μ, and `margin` is over the damping
    std::size_t top_ = 0;        ///< the reading that is most clearly high
    bool has_hump_ = false;
};

}  // namespace rpswave
