// How observables see a realisation: a block of snapshots at a time, from which each keeps a few
// numbers. Time is the innermost axis, so that one vector instruction serves several snapshots.
#pragma once

#include <span>

#include "rpswave/measure/aligned_doubles.hpp"

namespace rpswave {

inline constexpr std::size_t block_times = 8;

constexpr std::size_t in_whole_blocks(std::size_t samples) {
    return (samples + block_times - 1) / block_times * block_times;
}

/// Consecutive snapshots of one realisation. A last block is filled up with others, which are
/// looked at like the rest and then ignored.
struct SnapshotBlock {
    std::size_t first;     ///< sample
    const double* counts;  ///< [cell][species][time], aligned to 64 bytes
};

/// Some quantities against time. It is a view, like a span.
class Series {
public:
    Series(double* values, std::size_t samples) : values_(values), samples_(samples) {}

    /// The doubles from one quantity to the next. At a power of two, all would fall in the same
    /// cache set.
    static std::size_t stride_for(std::size_t samples) {
        return in_whole_blocks(samples) | block_times;
    }
    std::size_t stride() const { return stride_for(samples_); }
    /// Where a block's values of a quantity go. It is aligned to 64 bytes.
    double* at(std::size_t quantity, const SnapshotBlock& block) const {
        return values_ + quantity * stride() + block.first;
    }
    std::span<const double> operator[](std::size_t quantity) const {
        return {values_ + quantity * stride(), samples_};
    }
    /// Without the first quantities.
    Series from(std::size_t quantity) const { return {values_ + quantity * stride(), samples_}; }

private:
    double* values_;
    std::size_t samples_;
};

}  // namespace rpswave
