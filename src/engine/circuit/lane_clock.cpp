#include "rpswave/engine/circuit/lane_clock.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace rpswave {

void LaneClock::restart(std::size_t lanes) {
    lanes_ = lanes;
    pieces_left_ = made_ = least_ = most_ = 0;
}

void LaneClock::begin_span(double mean_steps) {
    // Poisson numbers add, so a long span is cut into pieces, which keeps the table small.
    constexpr double most_mean = 0x1p20;
    const double pieces = std::ceil(mean_steps / most_mean);
    pieces_left_ = static_cast<std::uint64_t>(pieces);
    piece_mean_ = pieces > 0 ? mean_steps / pieces : 0;
}

void LaneClock::begin_piece(PackRandomness& randomness) {
    const PoissonTable& table = tables_.try_emplace(piece_mean_, piece_mean_).first->second;
    alignas(64) std::array<std::uint64_t, circuit_lanes + spare_words> words;
    randomness.fill(lanes_, words.data());
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
        due_[lane] = table.draw(words[lane]);
    }
    const auto [least, most] = std::ranges::minmax(std::span(due_).first(lanes_));
    made_ = 0;
    least_ = least;
    most_ = most;
    --pieces_left_;
}

LaneClock::Block LaneClock::next_block(PackRandomness& randomness, Plane* masks) {
    if (made_ == most_) {
        begin_piece(randomness);
    }
    const std::uint32_t first = made_;
    const std::uint32_t steps = std::min<std::uint32_t>(block_steps, most_ - first);
    made_ += steps;
    if (made_ <= least_) {
        return {steps, false};
    }
    // Each lane is marked at its last step here, and the marks are carried back to the first.
    std::fill_n(masks, steps, Plane{});
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
        if (due_[lane] > first) {
            masks[std::min(due_[lane], made_) - first - 1].flip(lane);
        }
    }
    for (std::size_t step = steps - 1; step > 0; --step) {
        masks[step - 1] = masks[step - 1] | masks[step];
    }
    return {steps, true};
}

}  // namespace rpswave
