#pragma once

#include <string_view>

#include "rpswave/cyclic/modes/modes.hpp"
#include "rpswave/cyclic/rates.hpp"

namespace rpswave {

/// What it means for the pattern to be gone; docs/mustar.md explains the three kinds.
struct Criterion {
    enum class Kind { peak, quality, length };

    static constexpr std::array<std::string_view, 3> names{"peak", "quality", "length"};

    Kind kind = Kind::peak;
    double threshold = 1;

    std::string_view name() const { return names.at(static_cast<std::size_t>(kind)); }

    /// How much more damping the cyclic mode could take before the pattern is gone: positive
    /// below μ*, negative above, and close to a straight line in μ for every kind.
    double margin(const Modes& modes) const;

    /// The linear-noise μ* for these rates, whose own μ plays no part. NaN if there is none.
    double theory_mu_star(Rates rates) const;
};

/// The slope of the margin against μ, near enough to steer a search: γ grows as 3μ.
inline constexpr double margin_slope = -3;

}  // namespace rpswave
