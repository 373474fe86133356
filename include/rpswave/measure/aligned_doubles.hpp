#pragma once

#include "rpswave/support/huge_pages.hpp"

namespace rpswave {

/// Doubles that start on a cache line. A vector load across two lines costs double.
using AlignedDoubles = HugeVector<double>;

}  // namespace rpswave
