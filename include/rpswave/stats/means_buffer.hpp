// A quick way to sum a large array exactly over one pack.
#pragma once

#include "rpswave/stats/means.hpp"
#include "rpswave/support/huge_pages.hpp"

namespace rpswave {

/// A term of ordinary size, and its square, are each split into two doubles whose sums cannot
/// round (Dekker 1971). So the total is still the same however the terms are shared out.
class MeansBuffer {
public:
    /// The most realisations between two calls of `flush`.
    static constexpr std::size_t room = 1 << 12;

    /// Counts a realisation in `sums`, and adds its unusual terms there at once.
    void add(const Means& means, std::span<const double> terms, PointSums& sums);
    /// Adds the rest.
    void flush(const Means& means, PointSums& sums);

private:
    HugeVector<double> parts_;  ///< [group of eight terms][part][term]
    std::vector<std::size_t> unusual_;
};

}  // namespace rpswave
