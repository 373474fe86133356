#pragma once

// The damping, frequency and noise of the modes, from their autocovariances. docs/mustar.md gives
// the method.

#include <array>
#include <functional>
#include <string_view>

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/modes/lag_sums.hpp"
#include "rpswave/cyclic/modes/line_rate.hpp"
#include "rpswave/cyclic/modes/modes.hpp"

namespace rpswave {

/// Whether the total damping or the correlation length has a value, or why not. The numbers are
/// stored in result files.
enum class ModeStatus { measured, not_fitted, too_fast, constant, one_cell, no_rise };

inline constexpr std::array<std::string_view, 6> mode_status_names{
    "measured", "not_fitted", "too_fast", "constant", "one_cell", "no_rise"};

/// The most lifetimes to an interval at which those two are still measured.
inline constexpr double most_decay_per_interval = 2.5;

using ModeQuantity = std::function<double(const Modes&)>;

class ModeFit {
public:
    /// The refined estimator needs `drift`. The plain one uses it, if there is any, for its error.
    ModeFit(const Measurement& measurement, const LagMeans& plain, const LagMeans& drift = {},
            bool refined = false);

    const Modes& modes() const { return fits_.whole; }
    ModeStatus total_status() const { return total_status_; }
    ModeStatus length_status() const { return length_status_; }

    /// With the error from leaving out each group of realisations in turn (the jackknife).
    Estimate estimate(const ModeQuantity& quantity) const { return fits_.estimate(quantity); }

    /// The further error from the interval and the last lag, which more realisations leave as it
    /// is.
    double sampling_error(const ModeQuantity& quantity) const;

    /// The cyclic mode's mean squared residual in units of its error; near 1 for one exponential.
    double chi_square() const { return chi_square_; }

private:
    Jackknife<Modes> fits_;
    std::vector<Modes> shifted_;  ///< each with one rate moved by its sampling error
    ModeStatus total_status_ = ModeStatus::not_fitted;
    ModeStatus length_status_ = ModeStatus::not_fitted;
    double chi_square_ = not_a_number;
};

/// The q = 2 − 2 cos k of the waves whose damping gives the correlation length: the longest, and
/// those to which diffusion adds no more than β. The sampling has no part in the choice.
std::vector<double> length_waves(const CyclicSystem& system);

}  // namespace rpswave
