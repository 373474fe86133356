// The realisations of a pack may be tied, that is correlated. Errors across them would then be too
// small, so with enough packs the errors are taken across those.
#pragma once

#include <algorithm>
#include <cmath>

#include "rpswave/stats/named_sums.hpp"

namespace rpswave {

inline constexpr double least_packs_for_errors = 16;

/// How many whole packs there are, and the realisations in those. It counts every realisation that
/// was treated as tied.
inline Schema pack_count_schema() {
    return {"packs", 1, {2}, {0}};
}

struct PackCount {
    double packs = 0;  ///< 0 if errors are taken across realisations
    double realisations = 0;
};

/// For sums of so many realisations.
inline PackCount packs_for_errors(const PointSums& sums, std::uint64_t realisations) {
    const NamedSums* count = sums.find(pack_count_schema());
    if (count == nullptr || count->realisations < realisations || count->value(0) == 0) {
        return {};
    }
    // An observable that was added later has fewer.
    const double width = count->value(1) / count->value(0);
    const double packs =
        std::min(count->value(0), std::floor(static_cast<double>(realisations) / width));
    return packs >= least_packs_for_errors ? PackCount{packs, packs * width} : PackCount{};
}

}  // namespace rpswave
