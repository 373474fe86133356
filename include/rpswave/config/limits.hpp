#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

inline constexpr std::size_t most_points = 1'000'000;

/// Throws an InputError if settings that are each allowed are too much together. Within these
/// limits no count, index, exact sum or random stream can overflow.
void check_limits(const Settings& settings);

/// The part of that which concerns what is measured.
void check_observables(const Settings& settings);

/// The corner of the sweep with the largest capacity and rates, which is about the dearest.
Point dearest_point(const Settings& settings);

}  // namespace rpswave
