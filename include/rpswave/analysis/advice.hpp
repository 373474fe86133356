#pragma once

#include "rpswave/analysis/summary.hpp"

namespace rpswave {

/// A sampling setting that will spoil the measurements, and the value to use.
struct Advice {
    std::string key;  ///< the same for two texts about the same thing
    std::string text;
};

/// Judges the sampling by the modes measured at each point, or by the linear-noise ones where
/// nothing is measured. Gives one advice to a setting, for the most demanding point.
std::vector<Advice> sampling_advice(const Settings& settings,
                                    const std::vector<PointSummary>& points);

/// Why the total damping or the correlation length is missing at points whose other modes are not.
std::vector<Advice> missing_mode_advice(const Settings& settings,
                                        const std::vector<PointSummary>& points);

/// `sampling_advice` before anything is measured.
std::vector<Advice> sampling_advice(const Settings& settings, const std::vector<Point>& points);

}  // namespace rpswave
