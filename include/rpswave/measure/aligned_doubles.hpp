#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <vector>

namespace rpswave {

/// Values as [quantity][cell]. They start on a cache line: a vector load across two costs double.
using Planes = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

}  // namespace rpswave
