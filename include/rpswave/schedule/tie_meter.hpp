#pragma once

#include "rpswave/engine/wide_engine.hpp"
#include "rpswave/stats/named_sums.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {

/// Lets one pack in a steady state measure its own ties. At each low frequency of a series, the
/// power of the lanes' mean is their mean power over their number, times the inflation. The series
/// are each species' total, and its cells' squared deviations from the pack's mean count.
class TieMeter {
public:
    TieMeter(const System& system, std::size_t samples, std::uint32_t lanes);

    void restart();
    bool wants(std::size_t sample) const {
        return sample % stride_ == 0 && sample / stride_ < parts_ * per_part_;
    }
    void take(std::size_t sample, const LaneCensus& census);

    /// For a pack that has ended.
    void add_to(PointSums& sums) const;
    Schema schema(Terms terms) const;

    void save(ByteWriter& out) const { out.put_all<double>(sums_); }
    void load(ByteReader& in) { in.get_all<double>(sums_); }

private:
    /// One lane's series, part by part, up to a constant.
    double value(std::size_t part, std::size_t series, std::size_t lane, double mean) const;
    double mean_count(std::size_t species) const;

    std::size_t series_;
    std::uint32_t lanes_;
    double cells_;
    // It takes every `stride_`-th sample, and sums those over each part of the record.
    std::size_t stride_, parts_, per_part_;
    std::vector<double> sums_;  ///< [part][series][lane]
};

}  // namespace rpswave
