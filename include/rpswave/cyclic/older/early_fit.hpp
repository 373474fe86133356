#pragma once

// The modes as releases 1.0.0 and 1.1.0 fitted them: one exponential through the near lags. Their
// files keep these values, and their searches the path that follows from them, so this must not
// change. New work uses `ModeFit`.

#include "rpswave/cyclic/modes/lag_layout.hpp"
#include "rpswave/cyclic/modes/modes.hpp"
#include "rpswave/stats/jackknife.hpp"

namespace rpswave {

Jackknife<Modes> early_plain_fit(const LagLayout& layout, double interval, const Resamples& means);

struct EarlyRefinedFit {
    Jackknife<Modes> fits;
    Modes coarse;       ///< with a cruder quadrature
    double bias_share;  ///< of the difference between the two, that is left in `fits`
};

EarlyRefinedFit early_refined_fit(const LagLayout& layout, double interval, const Resamples& plain,
                                  const Resamples& drift);

}  // namespace rpswave
