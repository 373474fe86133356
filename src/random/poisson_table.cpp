#include "rpswave/random/poisson_table.hpp"

#include <algorithm>
#include <bit>
#include <deque>
#include <limits>

namespace rpswave {

PoissonTable::PoissonTable(double mean) {
    constexpr double negligible = 0x1p-70;  // of the likeliest value's chance
    least_ = static_cast<std::uint32_t>(mean);
    std::deque<double> chances{1};
    for (double value = least_ + 1; chances.back() > negligible; ++value) {
        chances.push_back(chances.back() * mean / value);
    }
    for (; least_ > 0 && chances.front() > negligible; --least_) {
        chances.push_front(chances.front() * least_ / mean);
    }
    double total = 0;
    for (const double chance : chances) {
        total += chance;
    }
    // Each tail is summed from its own end, so that a small chance keeps its digits.
    const auto words_of = [total](double chance) {
        return static_cast<std::uint64_t>(chance / total * 0x1p64);
    };
    ends_.resize(chances.size());
    std::size_t index = 0;
    for (double below = 0; (below += chances[index]) < total / 2; ++index) {
        ends_[index] = words_of(below);
    }
    double above = 0;
    for (std::size_t upper = chances.size(); upper-- > index; above += chances[upper]) {
        ends_[upper] = std::numeric_limits<std::uint64_t>::max() - words_of(above);
    }
    guide_.resize(std::bit_ceil(2 * ends_.size()));
    guide_shift_ = 64 - std::countr_zero(guide_.size());
    for (std::uint64_t top = 0; top < guide_.size(); ++top) {
        guide_[top] = static_cast<std::uint32_t>(
            std::ranges::lower_bound(ends_, top << guide_shift_) - ends_.begin());
    }
}

}  // namespace rpswave
