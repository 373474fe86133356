#pragma once

#include "rpswave/config/method.hpp"

namespace rpswave {

/// The command that answers a `Question` on each curve.
const Method& find_method();

}  // namespace rpswave
