#pragma once

#include <map>

#include "rpswave/engine/circuit/step_draws.hpp"
#include "rpswave/random/poisson_table.hpp"

namespace rpswave {

/// Each lane makes its own Poisson number of the steps in a span of time. With one number for all,
/// the lanes would run fast or slow together.
class LaneClock {
public:
    void restart(std::size_t lanes);
    void begin_span(double mean_steps);
    bool span_is_over() const { return made_ == most_ && pieces_left_ == 0; }

    struct Block {
        std::size_t steps;
        bool is_masked;  ///< some lanes stop within it, or have stopped
    };
    /// The span must not be over. For a masked block it writes the lanes of each step.
    Block next_block(PackRandomness& randomness, Plane* masks);

    static void code(auto& bytes, auto& self) {
        bytes.fields(self.pieces_left_, self.piece_mean_, self.made_, self.least_, self.most_,
                     self.due_);
    }

private:
    void begin_piece(PackRandomness& randomness);

    std::size_t lanes_ = 0;
    std::uint64_t pieces_left_ = 0;
    double piece_mean_ = 0;
    // Steps of the present piece.
    std::uint32_t made_ = 0, least_ = 0, most_ = 0;
    std::array<std::uint32_t, circuit_lanes> due_{};
    std::map<double, PoissonTable> tables_;  ///< by their mean
};

}  // namespace rpswave
