#include <gtest/gtest.h>

#include <random>

#include "rpswave/cyclic/modes/snapshot_drift.hpp"
#include "rpswave/measure/fft.hpp"

namespace rpswave::test {
namespace {

struct Expected {
    std::vector<double> drift;
    std::array<double, 2> noise{};
};

/// Every reaction at every cell and edge, one at a time.
Expected sum_over_reactions(const System& system, const std::vector<double>& counts) {
    const std::size_t cells = system.lattice.cells();
    const auto count = [&](Content content, std::size_t cell) {
        return content != vacancy ? counts[content * cells + cell]
                                  : system.capacity - counts[cell] - counts[cells + cell] -
                                        counts[2 * cells + cell];
    };
    Expected sums{std::vector<double>(content_count * cells)};
    const auto fire = [&](const Reaction& reaction, std::array<std::size_t, 2> at) {
        double propensity = reaction.rate * count(reaction.before[0], at[0]);
        if (reaction.reach != Reach::slot) {
            propensity *= count(reaction.before[1], at[1]) / system.capacity;
        }
        double total = 0;
        Complex cyclic;
        for (std::size_t slot = 0; slot < 2; ++slot) {
            for (const auto& [content, jump] :
                 {std::pair{reaction.before[slot], -1.0}, std::pair{reaction.after[slot], 1.0}}) {
                sums.drift[content * cells + at[slot]] += propensity * jump;
                if (content != vacancy) {
                    total += jump;
                    cyclic += jump * std::polar(1.0, 2 * std::numbers::pi * content / 3);
                }
            }
        }
        sums.noise[0] += propensity * total * total;
        sums.noise[1] += propensity * std::norm(cyclic);
    };
    for (const Reaction& reaction : reaction_table(system.rates)) {
        const bool across = reaction.reach == Reach::edge;
        for (std::size_t cell = 0; cell < cells; ++cell) {
            for (std::size_t axis = 0; axis < (across ? system.lattice.edges_per_cell() : 1);
                 ++axis) {
                fire(reaction, {cell, across ? system.lattice.next(cell, axis) : cell});
            }
        }
    }
    return sums;
}

TEST(SnapshotDrift, IsTheSumOverReactionsOnAnyLattice) {
    std::mt19937 random(14);
    for (std::size_t side = 1; side <= 19; ++side) {
        for (const std::size_t dimensions : {1U, 2U}) {
            const System system{
                {1.1, 0.7, 0.3, 0.05, 0.4, side % 3 == 0 ? 0 : 0.2}, {side, dimensions}, 30};
            std::vector<double> counts(system.state_size());
            for (double& count : counts) {
                count = static_cast<double>(random() % 11);
            }
            std::vector<double> drift(counts.size());
            const auto noise = SnapshotDrift(system)(counts, drift);
            const Expected expected = sum_over_reactions(system, counts);
            for (std::size_t i = 0; i < drift.size(); ++i) {
                ASSERT_NEAR(drift[i], expected.drift[i], 1e-11) << side << "^" << dimensions;
            }
            EXPECT_NEAR(noise[0] / expected.noise[0], 1, 1e-12);
            EXPECT_NEAR(noise[1] / expected.noise[1], 1, 1e-12);
        }
    }
}

}  // namespace
}  // namespace rpswave::test
