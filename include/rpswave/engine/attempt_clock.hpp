#pragma once

#include <algorithm>
#include <cmath>

#include "rpswave/random/poisson_table.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave {

/// Says how many attempts fall in a span of time. They come at a constant rate, so their number is
/// Poisson and their times never matter (uniformisation; Jensen 1953).
class AttemptClock {
public:
    void restart() { draws_ = pieces_left_ = due_ = 0; }

    /// Poisson variables add, so a long span is cut into pieces, which keeps the table small.
    void begin_span(double mean_attempts) {
        const double pieces = std::ceil(mean_attempts / 0x1p20);
        pieces_left_ = static_cast<std::uint64_t>(pieces);
        piece_mean_ = pieces > 0 ? mean_attempts / pieces : 0;
    }

    bool span_is_over() const { return due_ == 0 && pieces_left_ == 0; }

    /// Hands out up to `most` of the span's attempts. The span must not be over.
    std::size_t take(const StreamKey& key, std::size_t most) {
        if (due_ == 0) {
            if (table_mean_ != piece_mean_) {
                table_ = PoissonTable(table_mean_ = piece_mean_);
            }
            due_ = table_.draw(key.bits(StreamId::clock, draws_++)[0]);
            --pieces_left_;
        }
        const std::uint64_t taken = std::min<std::uint64_t>(due_, most);
        due_ -= taken;
        return taken;
    }

    static void code(auto& bytes, auto& self) {
        bytes.fields(self.draws_, self.pieces_left_, self.due_, self.piece_mean_);
    }

private:
    std::uint64_t draws_ = 0;
    std::uint64_t pieces_left_ = 0;
    std::uint64_t due_ = 0;
    double piece_mean_ = 0;
    PoissonTable table_{0};
    double table_mean_ = 0;
};

}  // namespace rpswave
