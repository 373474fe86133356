#include "rpswave/cyclic/modes/lag_layout.hpp"

#include <bit>
#include <cmath>

namespace rpswave {

LagLayout::LagLayout(const Lattice& its_lattice, std::size_t its_samples, LagScale scale)
    : lattice(its_lattice), samples(its_samples), probes{0} {
    constexpr std::size_t last_near = 64;
    if (scale == LagScale::near) {
        for (std::size_t lag = 0; lag <= std::min(last_near, samples / 2); ++lag) {
            lags.push_back(lag);
        }
    } else {
        for (std::size_t lag = last_near; (lag += std::bit_floor(lag) / 8) <= samples / 4;) {
            lags.push_back(lag);
        }
    }
    // Spread geometrically, so that some are damped at a measurable rate whatever the hop rate.
    const std::size_t highest = lattice.side / 2;
    for (int step = 0; step < 4 && highest > 0; ++step) {
        const auto n = static_cast<std::size_t>(std::lround(std::pow(highest, step / 3.0)));
        if (n > probes.back()) {
            probes.push_back(n);
        }
    }
}

std::vector<Complex> LagLayout::cyclic(const std::vector<double>& array, std::size_t probe) const {
    std::vector<Complex> values(lags.size());
    for (std::size_t lag = 0; lag < lags.size(); ++lag) {
        values[lag] = {array[cyclic_at(probe, lag)], array[cyclic_at(probe, lag) + 1]};
    }
    return values;
}

}  // namespace rpswave
