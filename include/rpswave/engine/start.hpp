#pragma once

#include <vector>

#include "rpswave/model/system.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave {

struct Start {
    enum class Kind {
        random,   ///< each slot drawn at the fixed point
        uniform,  ///< the fixed point, rounded
        given,
    };

    Kind kind = Kind::random;
    std::vector<Count> counts;  ///< for `given`

    std::vector<Count> state(const System& system, const StreamKey& key) const;
};

}  // namespace rpswave
