#pragma once

#include <array>
#include <string_view>

namespace rpswave {

/// What became of the search for a crossing on a curve. The numbers are stored in result files.
enum class CurveStatus {
    found = 0,
    no_crossing = 1,   ///< in the range that was searched or swept
    budget_spent = 2,  ///< before the tolerance was reached
    unresolved = 3,    ///< the curve does not clearly pass through the level
    unfinished = 4,
    not_simulated = 5,
    unreliable = 6,  ///< any crossing is among flagged points
    no_pattern = 7,  ///< anywhere along the curve
    several_crossings = 8,
};

inline constexpr std::array<std::string_view, 9> curve_status_names{
    "found",         "no_crossing", "budget_spent", "unresolved",       "unfinished",
    "not_simulated", "unreliable",  "no_pattern",   "several_crossings"};

}  // namespace rpswave
