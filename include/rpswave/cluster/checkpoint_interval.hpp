#pragma once

#include <algorithm>
#include <optional>

namespace rpswave {

/// The seconds of work after a checkpoint that took `cost` seconds and ended when the job was `age`
/// seconds old. `given` is the setting, which holds whatever saving costs.
inline double checkpoint_interval(std::optional<double> given, double age, double cost) {
    constexpr double usual_seconds = 300;
    // The most work that a kill should lose.
    constexpr double longest_seconds = 3600;
    // Half of the 5% that saving may take; the rest is for the first save and the last.
    constexpr double share_for_checkpoints = 0.025;

    // The first comes soon and the gaps then triple, so that a long job shows results early.
    const double full = given.value_or(usual_seconds);
    const double interval = std::clamp(2 * age, full / 30, full);
    return given ? interval : std::clamp(cost / share_for_checkpoints, interval, longest_seconds);
}

}  // namespace rpswave
