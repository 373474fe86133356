// What a path of the mean field means for the cost and the sampling of a simulation.
#pragma once

#include "rpswave/theory/flow_path.hpp"

namespace rpswave {

/// Events per slot and unit time, from time 0 to `end_time`.
double mean_event_rate(const UniformFlow& flow, const FlowPath& path, double end_time);

/// The angular frequency of the last leg, in the content that swings most; 0 if none does.
double orbit_frequency(const FlowPath& path);

/// When the path has reached its last point or orbit for good, to within `noise` in each share.
double settling_time(const UniformFlow& flow, const FlowPath& path, const Shares& noise);

}  // namespace rpswave
