#include "rpswave/engine/circuit/program.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <optional>

namespace rpswave {
namespace {

bool is_store(const Instruction& instruction) {
    return instruction.operation >= Instruction::Operation::store_plane;
}

/// Makes `by_table` take the input at `place` last, where the processor overwrites it.
void put_last(Instruction& instruction, std::size_t place) {
    constexpr std::size_t last = 2;
    std::swap(instruction.from.at(place), instruction.from[last]);
    unsigned table = 0;
    for (unsigned row = 0; row < 8; ++row) {
        const bool differ = (row >> place & 1) != (row >> last & 1);
        const unsigned old_row = differ ? row ^ (1U << place | 1U << last) : row;
        table |= (instruction.table >> old_row & 1) << row;
    }
    instruction.table = table;
}

/// When no register is free, it takes that of the value which is needed latest (Belady 1966).
class Allocator {
public:
    Allocator(std::vector<Instruction> source, std::uint32_t registers, Program& program)
        : source_(std::move(source)),
          values_(source_.size()),
          holders_(registers),
          program_(program) {
        for (std::size_t at = 0; at < source_.size(); ++at) {
            for (std::size_t input = 0; input < source_[at].inputs; ++input) {
                values_[source_[at].from.at(input)].uses.push_back(at);
            }
        }
    }

    void place_all() {
        for (std::size_t at = 0; at < source_.size(); ++at) {
            // An input of the step is loaded when it is needed, and again if it has lost its
            // register.
            if (source_[at].inputs > 0) {
                place(at);
            }
        }
    }

private:
    struct Value {
        std::deque<std::size_t> uses;
        std::optional<std::uint32_t> in_register, spill;
    };

    void place(std::size_t at) {
        Instruction instruction = source_[at];
        // Its inputs are needed soonest, so none of them displaces another.
        for (std::size_t input = 0; input < instruction.inputs; ++input) {
            instruction.from.at(input) = register_of(source_[at].from.at(input));
        }
        std::optional<std::size_t> freed;
        for (std::size_t input = 0; input < instruction.inputs; ++input) {
            Value& value = values_[source_[at].from.at(input)];
            value.uses.pop_front();
            if (value.uses.empty()) {
                holders_[instruction.from.at(input)].reset();
                freed = input;
            }
        }
        if (!is_store(instruction)) {
            instruction.to = freed ? instruction.from.at(*freed) : free_register();
            hold(instruction.to, static_cast<std::uint32_t>(at));
            const auto own = static_cast<std::size_t>(
                std::ranges::find(instruction.from, instruction.to) - instruction.from.begin());
            if (instruction.operation == Instruction::Operation::by_table &&
                own < instruction.inputs) {
                put_last(instruction, own);
            }
        }
        program_.instructions.push_back(instruction);
    }

    void hold(std::uint32_t in, std::uint32_t value) {
        holders_[in] = value;
        values_[value].in_register = in;
    }

    std::uint32_t register_of(std::uint32_t value) {
        if (const auto held = values_[value].in_register) {
            return *held;
        }
        const auto spill = values_[value].spill;
        Instruction load =
            spill ? Instruction{.operation = Instruction::Operation::load_spill, .index = *spill}
                  : source_[value];
        load.to = free_register();
        hold(load.to, value);
        program_.instructions.push_back(load);
        return load.to;
    }

    std::uint32_t free_register() {
        const auto next_use = [&](const std::optional<std::uint32_t>& holder) {
            return holder ? values_[*holder].uses.front() : std::numeric_limits<std::size_t>::max();
        };
        const auto chosen = static_cast<std::uint32_t>(
            std::ranges::max_element(holders_, {}, next_use) - holders_.begin());
        if (const auto holder = holders_[chosen]) {
            Value& value = values_[*holder];
            value.in_register.reset();
            if (!value.spill && !can_be_loaded_again(*holder)) {
                value.spill = program_.spills;
                program_.instructions.push_back({.operation = Instruction::Operation::store_spill,
                                                 .from = {chosen},
                                                 .inputs = 1,
                                                 .index = program_.spills++});
            }
        }
        return chosen;
    }

    /// A plane that is stored as it is may have been overwritten by then.
    bool can_be_loaded_again(std::uint32_t value) const {
        return source_[value].inputs == 0 && !is_store(source_[values_[value].uses.back()]);
    }

    std::vector<Instruction> source_;
    std::vector<Value> values_;
    std::vector<std::optional<std::uint32_t>> holders_;  ///< the value in each register
    Program& program_;
};

}  // namespace

Program::Program(const StepLogic& step, const Machine& machine) {
    Allocator(instructions_for(step, machine.has_tables), machine.registers, *this).place_all();
}

}  // namespace rpswave
