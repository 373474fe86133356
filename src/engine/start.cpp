#include "rpswave/engine/start.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {

std::vector<Count> Start::state(const System& system, const StreamKey& key) const {
    if (kind == Kind::given) {
        return counts;
    }
    const double density = system.rates.fixed_point();
    const auto rounded = static_cast<Count>(std::lround(density * system.capacity));
    std::vector<Count> state(system.state_size(), std::min(rounded, system.capacity / 3));
    if (kind == Kind::random) {
        Stream stream(key, StreamId::start);
        for (std::size_t cell = 0; cell < state.size(); cell += species_count) {
            Count free = system.capacity;
            for (std::size_t species = 0; species < species_count; ++species) {
                const double chance = density / (1 - static_cast<double>(species) * density);
                state[cell + species] = static_cast<Count>(stream.binomial(free, chance));
                free -= state[cell + species];
            }
        }
    }
    return state;
}

}  // namespace rpswave
