#pragma once

// A point's modes as they are reported: by the better of the two estimators, and with errors that
// include what the sampling leaves in doubt.

#include "rpswave/cyclic/modes/mode_fit.hpp"
#include "rpswave/cyclic/theory/criterion.hpp"

namespace rpswave {

struct ModeEstimates {
    Estimate frequency, damping, quality, correlation_length, total_damping, margin;
    double margin_bias = 0;  ///< the part of the margin's error that realisations do not lower
    double fit_chi2 = not_a_number;
    ModeStatus total_status = ModeStatus::not_fitted;
    ModeStatus length_status = ModeStatus::not_fitted;
    bool refined = false;
    bool disagree = false;  ///< the two estimators
    bool few_lags = false;
};

class ModeAnalysis {
public:
    ModeAnalysis(const Measurement& measurement, const PointSums& sums);

    /// Whether some realisations are from before 1.2.0, and so have only the near lags.
    bool is_early() const { return plain_.lacks_far_lags(); }

    ModeEstimates estimates() const { return is_early() ? doubted(early_estimates()) : current(); }

    // older/older_work.cpp has these two.
    /// What 1.1.0 made of these sums. Its `margin_bias` has a sign.
    ModeEstimates early_estimates() const;

    /// The same values, with errors that reach as far as today's fit.
    ModeEstimates doubted(ModeEstimates early) const;

private:
    using Member = Estimate ModeEstimates::*;

    ModeEstimates current() const;
    ModeEstimates of_fit(const ModeFit& fit) const;
    ModeEstimates better_of(ModeEstimates plain, ModeEstimates refined) const;

    /// Calls `use` with each estimate's member, and the function of the modes that it estimates.
    template <class Use>
    void for_each_quantity(const Use& use) const;

    const Measurement& measurement_;
    Criterion criterion_;
    LagLayout layout_;
    LagMeans plain_, drift_;
    double imbalance_ = 0;
    bool refines_ = false;
};

template <class Use>
void ModeAnalysis::for_each_quantity(const Use& use) const {
    use(&ModeEstimates::frequency, &Modes::frequency);
    use(&ModeEstimates::damping, &Modes::damping);
    use(&ModeEstimates::quality, &Modes::quality);
    use(&ModeEstimates::correlation_length, &Modes::correlation_length);
    use(&ModeEstimates::total_damping, &Modes::total_damping);
    use(&ModeEstimates::margin, [this](const Modes& modes) { return criterion_.margin(modes); });
}

}  // namespace rpswave
