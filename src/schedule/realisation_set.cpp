#include "rpswave/schedule/realisation_set.hpp"

#include <iterator>

namespace rpswave {

void RealisationSet::insert(std::uint32_t realisation) {
    bits_.resize(std::max<std::size_t>(bits_.size(), realisation + 1));
    bits_.set(realisation);
}

void RealisationSet::insert(RealisationSet other) {
    bits_.resize(std::max(bits_.size(), other.bits_.size()));
    other.bits_.resize(bits_.size());
    bits_ |= other.bits_;
}

std::size_t RealisationSet::count_shared(RealisationSet other) const {
    other.bits_.resize(bits_.size());
    return (other.bits_ & bits_).count();
}

Bytes RealisationSet::encode() const {
    Bytes bytes;
    boost::to_block_range(bits_, std::back_inserter(bytes));
    return bytes;
}

RealisationSet RealisationSet::decode(const Bytes& bytes) {
    RealisationSet set;
    set.bits_.append(bytes.begin(), bytes.end());
    while (!set.bits_.empty() && !set.bits_[set.bits_.size() - 1]) {
        set.bits_.pop_back();
    }
    return set;
}

std::uint32_t first_of_shard(const Shard& shard, const Point& point) {
    const std::uint32_t turn = StreamKey::of(0, point.values, 0).digest[0] % shard.count;
    return (shard.index + turn) % shard.count;
}

}  // namespace rpswave
