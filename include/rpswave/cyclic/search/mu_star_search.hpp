#pragma once

#include "rpswave/config/method.hpp"

namespace rpswave {

/// The command `mustar`, which holds the search for μ*.
const Method& mu_star_method();

}  // namespace rpswave
