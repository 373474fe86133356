// Where observables put what they measure. It reaches a point's sums a whole pack at a time.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "rpswave/stats/jackknife.hpp"
#include "rpswave/stats/means_buffer.hpp"

namespace rpswave {

/// The means that are passed to it must outlast it.
class Tally {
public:
    /// `tied` is the size of a pack whose realisations are correlated, or else 1.
    explicit Tally(std::uint32_t tied = 1) : tied_(tied) {}

    /// What is added next is of this realisation. An untied one may go straight into `sums`.
    void begin(std::uint32_t realisation, PointSums* sums = nullptr);
    /// The same for one that earlier work has counted, and that now only completes its tied pack.
    void begin_repeat();

    void add(const Means& means, std::span<const double> terms);
    /// The same sums, and sooner, if the terms are 0 but at a few places. It reads no others.
    void add_sparse(const Means& means, std::span<const double> terms,
                    std::span<const std::size_t> places);
    void add(const GroupedMeans& means, std::span<const double> terms);
    /// To whole numbers that are only summed.
    void count(const Schema& schema, std::span<const std::uint64_t> numbers);

    /// The same, adding 1 at each of these places.
    void count_at(const Schema& schema, std::span<const std::size_t> places);

    /// Ends the pack.
    void commit(PointSums& sums);

private:
    std::uint32_t tied_;
    std::uint32_t realisation_ = 0;
    std::uint32_t seen_ = 0, counted_ = 0;  ///< in this pack
    PointSums* target_ = nullptr;           ///< null for a repeat
    PointSums pending_;
    std::map<const Means*, MeansBuffer> buffers_;
    std::map<const Means*, std::vector<double>> pack_totals_;
};

}  // namespace rpswave
