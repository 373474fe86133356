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

double inflation_within_packs(const PointSums& sums, std::uint64_t realisations, Terms terms,
                              double modes) {
    // Each frequency's inflation scatters by as much as its mean. The largest of several series
    // seldom passes this by chance.
    constexpr double clear_errors = 2.5;
    double inflation = not_a_number;
    for (const auto& [schema, ties] : sums) {
        if (!schema.name.starts_with("ties_") || ties.realisations == 0) {
            continue;
        }
        if (const auto measured = static_cast<Terms>(schema.choices.at(1));
            measured != terms && measured != Terms::products) {
            continue;
        }
        double most = 1;
        for (std::size_t at = 0; at < ties.values.size(); at += 2) {
            const double count = ties.value(at + 1);
            if (count > 0 && ties.value(at) > count + clear_errors * std::sqrt(count)) {
                most = std::max(most, ties.value(at) / count);
            }
        }
        const double share = std::min(1.0, modes / static_cast<double>(schema.choices.at(2)));
        // A part of a pack has fewer pairs of lanes.
        const auto width = static_cast<double>(schema.choices.at(0));
        const double lanes = std::clamp(static_cast<double>(realisations), 1.0, width);
        inflation = std::fmax(inflation, 1 + (most - 1) * share * (lanes - 1) / (width - 1));
    }
    return inflation;
}

}  // namespace rpswave
