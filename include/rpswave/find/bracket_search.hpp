// Finds where a noisy number crosses a level. docs/find.md gives the method.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "rpswave/stats/curve_status.hpp"
#include "rpswave/stats/estimate.hpp"

namespace rpswave {

struct Bracket {
    double low, high;
};

struct SearchTask {
    Bracket between;
    double level = 0;
    double tolerance = 0;
    double budget = 0;
    double pack = 1;    ///< realisations come in multiples of this
    double least = 32;  ///< at a point, for an error that can be trusted
};

/// A value on the axis that no earlier trial has, and its realisations.
struct Trial {
    double value;
    std::uint32_t realisations;
};

struct TrialOutcome {
    Estimate number;
    double bias = 0;  ///< the part of its error that realisations do not lower
    std::uint32_t flags = 0;
};

struct SearchAnswer {
    CurveStatus status = CurveStatus::not_simulated;
    Estimate crossing{};  ///< NaN unless it is found
    Estimate so_far{};    ///< the same, even if its error is still above the tolerance
    double realisations = 0;
    std::uint32_t flags = 0;          ///< of the points that hide it
    std::vector<Bracket> brackets{};  ///< each has its ends clearly on opposite sides
    std::vector<Trial> next{};        ///< while it is unfinished
};

/// The first stage tries so many values, evenly spread.
inline constexpr std::size_t scanned_values = 9;

/// The value at a place from 0 to 1. A range of over a decade and a half is spread geometrically.
double value_between(const Bracket& between, double place);

/// Goes as far as `measure` has outcomes. Each stage follows from the earlier ones alone, and the
/// tolerance and the budget only decide where the stages end. So a search that is resumed or
/// tightened retraces its steps.
SearchAnswer follow_brackets(
    const SearchTask& task,
    const std::function<std::optional<TrialOutcome>(const Trial&)>& measure);

}  // namespace rpswave
