#include "rpswave/engine/wide_engine.hpp"

namespace rpswave {

void LaneCensus::clear() {
    std::ranges::fill(totals, 0.0);
    std::ranges::fill(squares, 0.0);
}

void LaneCensus::add(std::span<const Count> counts) {
    const std::size_t size = totals.size();
    double* const sums = totals.data();
    double* const of_squares = squares.data();
    for (; !counts.empty(); counts = counts.subspan(size)) {
        for (std::size_t place = 0; place < size; ++place) {
            const double count = counts[place];
            sums[place] += count;
            of_squares[place] += count * count;
        }
    }
}

}  // namespace rpswave
