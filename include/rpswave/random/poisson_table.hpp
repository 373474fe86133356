#pragma once

#include <cstdint>
#include <vector>

namespace rpswave {

/// Poisson variables of one mean, by inversion: one word each, and far quicker than rejection.
/// It is built with + × and / alone, so it is the same on every machine.
class PoissonTable {
public:
    explicit PoissonTable(double mean);

    std::uint32_t draw(std::uint64_t word) const {
        std::uint32_t index = guide_[word >> guide_shift_];
        while (word > ends_[index]) {
            ++index;
        }
        return least_ + index;
    }

private:
    std::uint32_t least_ = 0;
    std::vector<std::uint64_t> ends_;   ///< the last word that gives each value
    std::vector<std::uint32_t> guide_;  ///< where to start looking, by a word's top bits
    int guide_shift_;
};

}  // namespace rpswave
