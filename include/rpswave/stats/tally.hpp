// Where observables put what they measure. It reaches a point's sums a whole pack at a time.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>
#include "rpswave/stats/jackknife.hpp"
#include "rpswave/stats/means.hpp"

namespace rpswave {

class Tally {
public:
    /// What is added next is of this realisation. A pack of one may go straight into `sums`.
    void begin(std::uint32_t realisation, PointSums* sums = nullptr);
    void add(const Means& means, std::span<const double> terms);
    void add(const GroupedMeans& means, std::span<const double> terms);
    /// To whole numbers that are only summed.
    void count(const Schema& schema, std::span<const std::uint64_t> numbers);
    /// Ends the pack.
    void commit(PointSums& sums);

private:
    std::uint32_t realisation_ = 0;
    PointSums* target_ = nullptr;
    PointSums pending_;
};

}  // namespace rpswave
