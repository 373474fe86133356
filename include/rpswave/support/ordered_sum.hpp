#pragma once

#include <span>

namespace rpswave {

/// Adds four values at a time, and then the rest one by one. Released results have the bits of this
/// order. It is that of libstdc++'s `std::reduce`, which other libraries need not share.
inline double ordered_sum(std::span<const double> values) {
    double sum = 0;
    for (; values.size() >= 4; values = values.subspan(4)) {
        sum += (values[0] + values[1]) + (values[2] + values[3]);
    }
    for (const double value : values) {
        sum += value;
    }
    return sum;
}

}  // namespace rpswave
