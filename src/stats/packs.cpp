#include "rpswave/stats/packs.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/support/numbers.hpp"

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

double inflation_within_packs(const PointSums& sums, std::uint64_t realisations, Terms terms) {
    // Each frequency's inflation scatters by as much as its mean. The largest of several series
    // seldom passes this by chance.
    constexpr double clear_errors = 2.5;
    for (const auto& [schema, ties] : sums) {
        if (!schema.name.starts_with("ties_within_") || ties.realisations == 0) {
            continue;
        }
        double most = 1;
        const std::size_t first = terms == Terms::products ? ties.values.size() / 2 : 0;
        for (std::size_t at = first; at < ties.values.size(); at += 2) {
            const double count = ties.value(at + 1);
            if (count > 0 && ties.value(at) > count + clear_errors * std::sqrt(count)) {
                most = std::max(most, ties.value(at) / count);
            }
        }
        // A part of a pack has fewer pairs of lanes.
        const auto width = static_cast<double>(schema.choices.at(0));
        return 1 + (most - 1) * (std::clamp(static_cast<double>(realisations), 1.0, width) - 1) /
                       (width - 1);
    }
    return not_a_number;
}

}  // namespace rpswave
