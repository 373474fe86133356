// The value at x = 0 of a smooth curve that is measured at small positive x, as 1/N is.
#pragma once

#include <span>
#include <vector>

#include "rpswave/stats/estimate.hpp"

namespace rpswave {

struct LimitSample {
    double x;
    Estimate y;
};

/// A polynomial by weighted least squares. Its errors include the terms that it leaves out.
struct LimitFit {
    Estimate limit{}, slope{};
    std::vector<double> coefficients{};  ///< lowest first; none without two samples
    double chi2 = not_a_number;
    double freedom = not_a_number;
};

/// Of the degrees 1 to 3, the one that gives the limit the least error. The x must differ.
LimitFit fit_limit(std::span<const LimitSample> samples);

}  // namespace rpswave
