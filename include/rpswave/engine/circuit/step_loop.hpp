// Runs a program once for each step of a block.
#pragma once

#include <memory>

#include "rpswave/engine/circuit/plane.hpp"
#include "rpswave/engine/circuit/program.hpp"

namespace rpswave {

inline constexpr std::size_t block_steps = 256;
/// A loop asks the cache for the slots of the step that is so many ahead.
inline constexpr std::size_t steps_ahead = 16;

/// One number for each step.
struct alignas(64) StepRow {
    std::array<std::uint32_t, block_steps + steps_ahead> at{};
};

struct StepArguments {
    Plane* slots;
    /// For each of the `step_slots`, its offset from `slots` in words. Then for each threshold,
    /// that of its coins from `strips` in bytes.
    const StepRow* rows;
    const std::uint8_t* strips;
    std::size_t steps;  ///< 1 or more
    Plane* masks;       ///< of each step; they become the lanes that reacted
};

class StepLoop {
public:
    virtual ~StepLoop() = default;
    virtual void run(const StepArguments& arguments) = 0;
};

/// It runs anywhere, and can imitate any machine.
std::unique_ptr<StepLoop> interpreted_loop(const StepLogic& step,
                                           const Machine& machine = {64, false});

/// Machine code for the current instruction set. Null if this build or this processor has none, or
/// if the process may not make memory executable. `prefetched` planes of each slot are asked for.
std::unique_ptr<StepLoop> generated_loop(const StepLogic& step, std::size_t prefetched);

}  // namespace rpswave
