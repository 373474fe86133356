#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Lines on how a job with so many packs to do could be quicker; usually none.
std::string speed_hints(const Settings& settings, double packs, double ranks);

}  // namespace rpswave
