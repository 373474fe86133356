#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/platform/stop.hpp"

namespace rpswave {

/// Works out the theory that a job asks about before it simulates, which the model then remembers.
/// With many points that takes long, so this throws StoppedEarly on a signal or at the deadline.
void prepare_points(const Settings& settings, const Deadline& deadline);

}  // namespace rpswave
