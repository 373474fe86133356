#pragma once

#include <boost/dynamic_bitset.hpp>

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Which of a point's realisations something holds.
class RealisationSet {
public:
    void insert(std::uint32_t realisation);
    void insert(RealisationSet other);

    bool contains(std::size_t realisation) const {
        return realisation < bits_.size() && bits_[realisation];
    }
    std::size_t size() const { return bits_.count(); }
    std::size_t count_shared(RealisationSet other) const;

    /// One more than the highest member.
    std::uint32_t extent() const { return static_cast<std::uint32_t>(bits_.size()); }

    Bytes encode() const;
    static RealisationSet decode(const Bytes& bytes);

private:
    boost::dynamic_bitset<std::uint8_t> bits_;
};

/// A shard takes every `shard.count`-th pack of a point, starting with this one. The start
/// turns with the point's values, so that shards stay level however few realisations there are.
std::uint32_t first_of_shard(const Shard& shard, const Point& point);

}  // namespace rpswave
