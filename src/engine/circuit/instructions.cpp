#include <algorithm>
#include <optional>

#include "rpswave/engine/circuit/program.hpp"

namespace rpswave {
namespace {

using Operation = Instruction::Operation;
using NodeKind = Logic::Node::Kind;

/// Writes each gate after its inputs, and as late as it can, so that few values are alive at once.
class Lowering {
public:
    Lowering(const StepLogic& step, bool has_tables)
        : nodes_(step.logic.nodes()),
          has_tables_(has_tables),
          values_(nodes_.size()),
          uses_(nodes_.size()) {
        for (const auto& output : step.outputs) {
            count_use(output.value);
        }
        count_use(step.reacted);
        std::vector<Instruction> stores;
        for (const auto& [slot, plane, value] : step.outputs) {
            stores.push_back({.operation = Operation::store_plane,
                              .from = {plain(value)},
                              .inputs = 1,
                              .index = slot,
                              .plane = plane});
        }
        stores.push_back(
            {.operation = Operation::store_mask, .from = {plain(step.reacted)}, .inputs = 1});
        instructions.insert(instructions.end(), stores.begin(), stores.end());
    }

    std::vector<Instruction> instructions;

private:
    void count_use(Wire wire) {
        if (const Logic::Node& node = nodes_[wire.node];
            uses_[wire.node]++ == 0 && node.is_gate()) {
            count_use(node.x);
            count_use(node.y);
        }
    }

    std::uint32_t emit(Instruction instruction) {
        instruction.to = static_cast<std::uint32_t>(instructions.size());
        instructions.push_back(instruction);
        return instruction.to;
    }

    std::uint32_t emit_gate(Operation operation, std::uint32_t x, std::uint32_t y) {
        return emit({.operation = operation, .from = {x, y}, .inputs = 2});
    }

    /// The instruction whose value is the wire's, or its negation.
    Wire value_of(Wire wire) {
        std::optional<Wire>& known = values_[wire.node];
        const Wire value = known ? *known : lower(nodes_[wire.node]);
        known = value;
        return wire.negated ? ~value : value;
    }

    std::uint32_t plain(Wire wire) {
        const Wire value = value_of(wire);
        return value.negated ? emit_gate(Operation::differ, value.node, value_of(always).node)
                             : value.node;
    }

    Wire lower(const Logic::Node& node) {
        switch (node.kind) {
            case NodeKind::zero:
                return ~Wire{emit({Operation::ones})};
            case NodeKind::plane:
                return {emit({.operation = Operation::load_plane,
                              .index = node.index,
                              .plane = node.plane})};
            case NodeKind::coin:
                return {emit({.operation = Operation::load_coin, .index = node.index})};
            case NodeKind::mask:
                return {emit({Operation::load_mask})};
            default:
                return has_tables_ ? lower_to_table(node) : lower_to_gate(node);
        }
    }

    /// Negations cost nothing, as they pass on to whatever uses the value.
    Wire lower_to_gate(const Logic::Node& node) {
        // An input is loaded only once the gates that go with it are done.
        const bool x_waits = !nodes_[node.x.node].is_gate();
        const Wire x = value_of(x_waits ? node.y : node.x);
        const Wire y = value_of(x_waits ? node.x : node.y);
        if (node.kind == NodeKind::differ) {
            return {emit_gate(Operation::differ, x.node, y.node), x.negated != y.negated};
        }
        if (x.negated == y.negated) {
            return {emit_gate(x.negated ? Operation::either : Operation::both, x.node, y.node),
                    x.negated};
        }
        return {emit_gate(Operation::second_only, x.negated ? x.node : y.node,
                          x.negated ? y.node : x.node)};
    }

    /// Takes in gates that nothing else uses, as long as three inputs are enough.
    Wire lower_to_table(const Logic::Node& node) {
        std::vector<std::uint32_t> inputs{node.x.node, node.y.node};
        for (std::size_t at = 0; at < inputs.size(); ++at) {
            const Logic::Node& inner = nodes_[inputs[at]];
            std::vector<std::uint32_t> wider = inputs;
            wider[at] = inner.x.node;
            wider.push_back(inner.y.node);
            std::ranges::sort(wider, std::greater());
            wider.erase(std::unique(wider.begin(), wider.end()), wider.end());
            if (inner.is_gate() && uses_[inputs[at]] == 1 && wider.size() <= input_tables.size()) {
                inputs = wider;
                at = static_cast<std::size_t>(-1);  // look at all of them again
            }
        }
        Instruction instruction{.operation = Operation::by_table, .inputs = input_tables.size()};
        std::map<std::uint32_t, unsigned> tables;
        for (std::size_t at = 0; at < input_tables.size(); ++at) {
            const std::uint32_t input = inputs[std::min(at, inputs.size() - 1)];
            const Wire value = value_of({input});
            instruction.from.at(at) = value.node;
            tables.emplace(input, value.negated ? ~input_tables.at(at) : input_tables.at(at));
        }
        instruction.table = table_of(node, tables) & 0xff;
        return {emit(instruction)};
    }

    unsigned table_of(const Logic::Node& gate,
                      const std::map<std::uint32_t, unsigned>& inputs) const {
        const auto of_wire = [&](Wire wire) {
            const unsigned table = inputs.contains(wire.node) ? inputs.at(wire.node)
                                                              : table_of(nodes_[wire.node], inputs);
            return wire.negated ? ~table : table;
        };
        return gate.kind == NodeKind::both ? of_wire(gate.x) & of_wire(gate.y)
                                           : of_wire(gate.x) ^ of_wire(gate.y);
    }

    const std::vector<Logic::Node>& nodes_;
    bool has_tables_;
    std::vector<std::optional<Wire>>
        values_;  ///< of each node, with an instruction in place of a node
    std::vector<int> uses_;
};

}  // namespace

std::vector<Instruction> instructions_for(const StepLogic& step, bool has_tables) {
    return Lowering(step, has_tables).instructions;
}

}  // namespace rpswave
