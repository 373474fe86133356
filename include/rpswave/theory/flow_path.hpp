// Follows the uniform flow until it is clear where it ends.
#pragma once

#include "rpswave/theory/uniform_flow.hpp"

namespace rpswave {

struct FlowPath {
    struct Node {
        double time;
        Shares logs, shares;
    };
    enum class End {
        rests,    ///< at `point`, or it is sure to spiral into that
        repeats,  ///< it goes round the same orbit
        wanders,  ///< it goes round, and nothing draws it in
        undecided
    };

    std::vector<Node> nodes;
    std::size_t last_leg = 0;  ///< the node at which its last few turns begin
    End end = End::undecided;
    std::optional<Shares> point{};  ///< the fixed point that it rests at or goes round
    /// The node at which it was pushed off the unstable `point`, as noise would push it.
    std::optional<std::size_t> pushed{};
    std::size_t steps = 0;  ///< that were tried
};

FlowPath follow_flow(const UniformFlow& flow, const Shares& from);

}  // namespace rpswave
