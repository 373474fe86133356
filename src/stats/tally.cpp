#include "rpswave/stats/tally.hpp"

namespace rpswave {

void Tally::begin(std::uint32_t realisation, PointSums* sums) {
    realisation_ = realisation;
    target_ = sums != nullptr ? sums : &pending_;
}

void Tally::add(const Means& means, std::span<const double> terms) {
    means.add(terms, *target_);
}

void Tally::add(const GroupedMeans& means, std::span<const double> terms) {
    means.add(terms, realisation_, *target_);
}

void Tally::count(const Schema& schema, std::span<const std::uint64_t> numbers) {
    NamedSums& sums = target_->at(schema);
    ++sums.realisations;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        sums.values[i] += ExactSum{{numbers[i], 0, 0}};
    }
}

void Tally::commit(PointSums& sums) {
    pending_.move_into(sums);
}

}  // namespace rpswave
