// The realisations of a pack may be tied, that is correlated. Errors across them would then be too
// small, so with enough packs the errors are taken across those.
#pragma once

#include <string>

#include "rpswave/stats/named_sums.hpp"

namespace rpswave {

inline constexpr double least_packs_for_errors = 16;

/// It is part of the name of all sums over packs, so that those of two widths never add up.
inline std::string packs_name(std::uint32_t width) {
    return "packs_of_" + std::to_string(width);
}

/// How many whole packs there are, and the realisations in those. It counts every realisation that
/// was treated as tied.
inline Schema pack_count_schema(std::uint32_t width) {
    return {packs_name(width), 1, {2}, {0}};
}

struct PackCount {
    double packs = 0;  ///< 0 if errors are taken across realisations
    std::uint32_t width = 1;
};

/// For sums of so many realisations.
PackCount packs_for_errors(const PointSums& sums, std::uint64_t realisations);

/// What is averaged. Each kind is tied in its own way: lanes that share a slow fluctuation are far
/// less tied in its square, and those that change at the same moments only in their spectra.
enum class Terms { counts, products, lagged_products };

/// What packs have measured of their own ties: for each species, the sum of an inflation at some
/// frequencies, and the number of those. Its series is of one of so many equal parts of the
/// lattice.
inline Schema tie_schema(Terms terms, std::uint32_t width, std::size_t species,
                         std::size_t parts = 1) {
    return {"ties_" + std::to_string(static_cast<int>(terms)) + "_within_" + packs_name(width),
            1,
            {species, 2},
            {40},
            {width, static_cast<int>(terms), static_cast<std::int64_t>(parts)}};
}

/// A wave on the ring has so many spatial modes.
inline constexpr double modes_of_a_wave = 2;

/// The largest of those inflations for a mean of so many realisations, or 1 if none is clearly
/// above that. That of products counts for any terms. NaN if no pack has measured any.
/// What lanes share is the same in all spatial modes, so it weighs more in a mean over more of
/// them.
double inflation_within_packs(const PointSums& sums, std::uint64_t realisations, Terms terms,
                              double modes = modes_of_a_wave);

}  // namespace rpswave
