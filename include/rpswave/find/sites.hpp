// What a search has measured along its axis, and where that puts a crossing.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "rpswave/stats/estimate.hpp"

namespace rpswave {

/// All the realisations at one place.
struct Site {
    /// So many errors from the level, a site's side is beyond doubt. A search tests some dozens of
    /// sites, whose errors come from as few as 16 packs.
    static constexpr double clear_errors = 4.5;

    /// Pools another measurement of the same place.
    void add(const Site& other);
    bool is_trusted() const;
    /// From the level, in errors.
    double distance() const;
    /// +1 or −1 if it is clearly above or below the level, and otherwise 0.
    int side() const;

    double place = 0;  ///< from 0 to 1 along the axis
    double realisations = 0;
    Estimate excess{};  ///< over the level, with the error that realisations lower
    double bias = 0;    ///< a further error, which they do not
    std::uint32_t flags = 0;
};

struct LocalRoot {
    Estimate place;
    double slope;
    double bias;   ///< of the place, from that of the sites
    bool is_firm;  ///< the slope is known well enough for the error to be relied on
};

/// The root of a parabola through the sites nearest to `guess`, which are as few as give a firm
/// slope. Its error includes how far a cubic would move it. Nothing if no parabola fits.
std::optional<LocalRoot> local_root(std::vector<Site> sites, double guess);

/// Where the nearest monotonic curve through these sorted sites crosses. The first and the last
/// must be on opposite sides.
double monotonic_root(std::span<const Site> sites);

}  // namespace rpswave
