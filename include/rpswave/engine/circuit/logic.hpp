// A network of AND and XOR gates, whose wires may be negated. Equal gates are made once.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <map>
#include <vector>

namespace rpswave {

/// A node's value, or its negation.
struct Wire {
    std::uint32_t node = 0;
    bool negated = false;

    Wire operator~() const { return {node, !negated}; }
    auto operator<=>(const Wire&) const = default;  // NOLINT(modernize-use-nullptr)
};

inline constexpr Wire never{};
inline constexpr Wire always{0, true};

class Logic {
public:
    struct Node {
        enum class Kind { zero, plane, coin, mask, both, differ };

        bool is_gate() const { return kind == Kind::both || kind == Kind::differ; }

        Kind kind = Kind::zero;
        Wire x{}, y{};            ///< of a gate
        std::uint32_t index = 0;  ///< a slot of the step, or a threshold
        std::uint32_t plane = 0;

        auto operator<=>(const Node&) const = default;  // NOLINT(modernize-use-nullptr)
    };

    Wire plane(std::uint32_t slot, std::uint32_t plane) {
        return add({.kind = Node::Kind::plane, .index = slot, .plane = plane});
    }
    /// The lanes whose number is below this threshold.
    Wire coin(std::uint32_t threshold) {
        return add({.kind = Node::Kind::coin, .index = threshold});
    }
    /// The lanes that take part in the step.
    Wire mask() { return add({.kind = Node::Kind::mask}); }

    Wire both(Wire x, Wire y);
    Wire either(Wire x, Wire y) { return ~both(~x, ~y); }
    Wire differ(Wire x, Wire y);

    /// True where a slot of so many planes has one of the codes whose bits are set in `codes`. It
    /// is free to say anything of the `unused` codes.
    Wire has_code(std::uint32_t slot, std::size_t planes, unsigned codes, unsigned unused);

    /// A gate comes after its inputs.
    const std::vector<Node>& nodes() const { return nodes_; }

private:
    Wire add(const Node& node);

    std::vector<Node> nodes_{Node{}};
    std::map<Node, std::uint32_t> known_;
};

/// The truth table of each of three inputs alone. Bit i of a table is the value for the inputs that
/// are the bits of i.
inline constexpr std::array<unsigned, 3> input_tables{0xaa, 0xcc, 0xf0};

}  // namespace rpswave
