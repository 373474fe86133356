#include "rpswave/stats/packs.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {

PackCount packs_for_errors(const PointSums& sums, std::uint64_t realisations) {
    for (const auto& [schema, count] : sums) {
        if (!schema.name.starts_with("packs_of_") || count.realisations < realisations ||
            count.value(0) == 0) {
            continue;
        }
        const double width = count.value(1) / count.value(0);
        // An observable that was added later has fewer.
        const double packs =
            std::min(count.value(0), std::floor(static_cast<double>(realisations) / width));
        if (packs >= least_packs_for_errors) {
            return {packs, static_cast<std::uint32_t>(width)};
        }
    }
    return {};
}

}  // namespace rpswave
