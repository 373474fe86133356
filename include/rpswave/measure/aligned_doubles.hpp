#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <vector>

namespace rpswave {

/// Doubles that start on a cache line. A vector load across two lines costs double.
using AlignedDoubles = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

}  // namespace rpswave
