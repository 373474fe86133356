#include <gtest/gtest.h>

#include <random>

#include "rpswave/cyclic/modes/mode_probe.hpp"
#include "rpswave/measure/fft.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave::test {
namespace {

struct ExpectedDrift {
    std::vector<double> drift;
    std::array<double, 2> noise{};
};

/// Every reaction at every cell and edge, one at a time.
ExpectedDrift sum_over_reactions(const CyclicSystem& system, const std::vector<double>& counts) {
    const std::size_t cells = system.lattice.cells();
    const auto count = [&](Content content, std::size_t cell) {
        return content != vacancy ? counts[content * cells + cell]
                                  : system.capacity - counts[cell] - counts[cells + cell] -
                                        counts[2 * cells + cell];
    };
    ExpectedDrift sums{std::vector<double>(content_count * cells)};
    const auto fire = [&](const Reaction& reaction, std::array<std::size_t, 2> at) {
        double propensity = reaction.rate * count(reaction.before[0], at[0]);
        if (reaction.reach != Reach::slot) {
            propensity *= count(reaction.before[1], at[1]) / system.capacity;
        }
        double total = 0;
        Complex cyclic;
        for (std::size_t slot = 0; slot < reaction.slots(); ++slot) {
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
    const System general = system;
    for (const Reaction& reaction : general.reactions) {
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

/// The amplitudes of a field [species][cell], straight from their definition.
std::vector<double> amplitudes_of(const std::vector<double>& field, const LagLayout& layout) {
    const std::size_t cells = layout.lattice.cells();
    const std::size_t side = layout.lattice.side;
    std::vector<double> amplitudes(layout.width());
    for (std::size_t at = 0; at < 3 * cells; ++at) {
        const std::size_t species = at / cells;
        const Complex cyclic =
            field[at] * std::polar(1.0, -two_pi * static_cast<double>(species) / 3);
        amplitudes[0] += field[at];
        for (std::size_t probe = 0; probe < layout.probes.size(); ++probe) {
            for (std::size_t direction = 0; direction < layout.directions(probe); ++direction) {
                const std::size_t x = direction < 2 ? at % side : at % cells / side;
                const double phase = two_pi * static_cast<double>(layout.probes[probe] * x) /
                                     static_cast<double>(side);
                const double wave =
                    probe == 0 ? 1
                               : std::numbers::sqrt2 *
                                     (direction % 2 == 0 ? std::cos(phase) : std::sin(phase));
                amplitudes[layout.amplitude_at(probe) + 2 * direction] += wave * cyclic.real();
                amplitudes[layout.amplitude_at(probe) + 2 * direction + 1] += wave * cyclic.imag();
            }
        }
    }
    return amplitudes;
}

TEST(ModeProbes, GiveTheSumOverReactionsOnAnyLattice) {
    std::mt19937 random(14);
    for (std::size_t side = 1; side <= 19; ++side) {
        for (const std::size_t dimensions : {1U, 2U}) {
            const CyclicSystem system{
                {1.1, 0.7, 0.3, 0.05, 0.4, side % 3 == 0 ? 0 : 0.2}, {side, dimensions}, 30};
            std::vector<double> counts(system.state_size());
            for (double& count : counts) {
                count = static_cast<double>(random() % 11);
            }
            const std::size_t cells = system.lattice.cells();
            const std::size_t time = side % block_times;
            AlignedDoubles block(counts.size() * block_times);
            for (std::size_t at = 0; at < counts.size(); ++at) {
                block[(at % cells * 3 + at / cells) * block_times + time] = counts[at];
            }
            ModeProbe probe(system);
            const std::size_t width = probe.layout.width();
            AlignedDoubles values(ModeProbe::series_count(probe.layout) * block_times);
            const Series series(values.data(), block_times);
            probe.project({0, block.data()}, series);

            const ExpectedDrift expected = sum_over_reactions(system, counts);
            auto amplitudes = amplitudes_of(counts, probe.layout);
            amplitudes[0] -= 3 * system.rates.fixed_point() * system.slots();
            const auto drifts = amplitudes_of(expected.drift, probe.layout);
            const double scale = std::sqrt(3 * system.slots());
            for (std::size_t i = 0; i < width; ++i) {
                ASSERT_NEAR(series[i][time] * scale, amplitudes[i], 1e-9)
                    << side << "^" << dimensions;
                ASSERT_NEAR(series[width + i][time] * scale, drifts[i], 1e-9)
                    << side << "^" << dimensions;
            }
            for (std::size_t i = 0; i < 2; ++i) {
                EXPECT_NEAR(series[2 * width + i][time] * square(scale) / expected.noise[i], 1,
                            1e-12);
            }
        }
    }
}

}  // namespace
}  // namespace rpswave::test
