#pragma once

#include "rpswave/engine/circuit/intervals.hpp"
#include "rpswave/engine/circuit/logic.hpp"

namespace rpswave {

/// What one step does in every lane. Any logic that obeys the intervals gives the same stream.
struct StepLogic {
    struct Output {
        std::uint32_t slot, plane;
        Wire value;
    };

    /// With `masked`, only the lanes of the step's mask react.
    StepLogic(const IntervalTable& table, std::size_t species, bool masked);

    Logic logic;
    std::vector<Output> outputs;  ///< the planes that can change
    Wire reacted;
};

}  // namespace rpswave
