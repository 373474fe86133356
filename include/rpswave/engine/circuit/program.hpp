// A step as instructions for a machine whose registers hold a plane each.
#pragma once

#include <array>
#include <vector>

#include "rpswave/engine/circuit/step_logic.hpp"

namespace rpswave {

struct Instruction {
    enum class Operation {
        load_plane,
        load_coin,
        load_mask,
        load_spill,
        ones,
        both,
        second_only,
        either,
        differ,
        by_table,  ///< any function of three registers; if `to` is one of them, it is the last
        store_plane,
        store_mask,
        store_spill,
    };

    Operation operation;
    std::uint32_t to = 0;
    std::array<std::uint32_t, 3> from{};
    std::size_t inputs = 0;   ///< how many of `from` it reads
    std::uint32_t index = 0;  ///< a slot of the step, a threshold, or a place among the spills
    std::uint32_t plane = 0;
    unsigned table = 0;  ///< as `input_tables`
};

struct Machine {
    std::uint32_t registers;
    bool has_tables;  ///< it has `by_table`
};

/// The step's mask is replaced by the lanes that reacted.
struct Program {
    Program(const StepLogic& step, const Machine& machine);

    std::vector<Instruction> instructions;
    std::uint32_t spills = 0;  ///< planes of memory for what does not fit in the registers
};

/// The same instructions with a register of its own for each value. All stores come last.
std::vector<Instruction> instructions_for(const StepLogic& step, bool has_tables);

}  // namespace rpswave
