#include <cstring>

#include "rpswave/engine/circuit/step_loop.hpp"

namespace rpswave {
namespace {

Plane from_table(unsigned table, const Plane& x, const Plane& y, const Plane& z) {
    Plane result;
    for (unsigned row = 0; row < 8; ++row) {
        if ((table >> row & 1) != 0) {
            result = result | (((row & 1) != 0 ? x : ~x) & ((row & 2) != 0 ? y : ~y) &
                               ((row & 4) != 0 ? z : ~z));
        }
    }
    return result;
}

class Interpreter final : public StepLoop {
public:
    Interpreter(const StepLogic& step, const Machine& machine)
        : program_(step, machine), registers_(machine.registers), spills_(program_.spills) {}

    void run(const StepArguments& arguments) override {
        for (std::size_t step = 0; step < arguments.steps; ++step) {
            for (const Instruction& instruction : program_.instructions) {
                execute(instruction, arguments, step);
            }
        }
    }

private:
    void execute(const Instruction& of, const StepArguments& arguments, std::size_t step) {
        using enum Instruction::Operation;
        const auto slot_plane = [&]() -> Plane& {
            return arguments.slots[arguments.rows[of.index].at[step] / plane_words + of.plane];
        };
        Plane& to = registers_[of.to];
        const Plane& x = registers_[of.from[0]];
        const Plane& y = registers_[of.from[1]];
        switch (of.operation) {
            case load_plane:
                to = slot_plane();
                break;
            case load_coin:
                std::memcpy(to.words.data(),
                            arguments.strips + arguments.rows[step_slots + of.index].at[step],
                            sizeof(Plane));
                break;
            case load_mask:
                to = arguments.masks[step];
                break;
            case load_spill:
                to = spills_[of.index];
                break;
            case ones:
                to = ~Plane{};
                break;
            case both:
                to = x & y;
                break;
            case second_only:
                to = ~x & y;
                break;
            case either:
                to = x | y;
                break;
            case differ:
                to = x ^ y;
                break;
            case by_table:
                to = from_table(of.table, x, y, registers_[of.from[2]]);
                break;
            case store_plane:
                slot_plane() = x;
                break;
            case store_mask:
                arguments.masks[step] = x;
                break;
            case store_spill:
                spills_[of.index] = x;
                break;
        }
    }

    Program program_;
    std::vector<Plane> registers_, spills_;
};

}  // namespace

std::unique_ptr<StepLoop> interpreted_loop(const StepLogic& step, const Machine& machine) {
    return std::make_unique<Interpreter>(step, machine);
}

}  // namespace rpswave
