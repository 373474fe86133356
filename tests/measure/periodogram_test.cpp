#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "rpswave/measure/local_record.hpp"
#include "rpswave/random/stream.hpp"

namespace rpswave::test {
namespace {

/// The estimator as it is defined, with no transform and no symmetry.
double defined_power(const std::vector<Count>& record, const System& system,
                     const Sampling& sampling, std::size_t species, std::size_t shell,
                     std::size_t m) {
    const auto side = static_cast<int>(system.lattice.side);
    const auto cells = static_cast<int>(system.lattice.cells());
    const auto samples = static_cast<int>(sampling.samples);
    const auto count = [&](int index) {
        return record[3 * static_cast<std::size_t>(index) + species];
    };
    double mean = 0;
    for (int i = 0; i < cells * samples; ++i) {
        mean += 1.0 * count(i) / (cells * samples);
    }
    double sum = 0;
    double modes = 0;
    for (int mode = 0; mode < cells; ++mode) {
        const int nx = mode % side > side / 2 ? mode % side - side : mode % side;
        const int ny = mode / side > side / 2 ? mode / side - side : mode / side;
        if (std::lround(std::hypot(nx, ny)) != static_cast<long>(shell)) {
            continue;
        }
        Complex amplitude;
        double energy = 0;
        for (int t = 0; t < samples; ++t) {
            const double window = sampling.window == Window::hann
                                      ? square(std::sin(std::numbers::pi * t / samples))
                                      : 1;
            energy += square(window);
            for (int j = 0; j < cells; ++j) {
                const int phase = nx * (j % side) + ny * (j / side);
                const double turns = 1.0 * phase / side + static_cast<double>(m) * t / samples;
                amplitude +=
                    window * (count(t * cells + j) - mean) * std::polar(1.0, -two_pi * turns);
            }
        }
        sum += std::norm(amplitude) / (system.capacity * cells * energy);
        ++modes;
    }
    return sum / modes;
}

TEST(Periodograms, EqualTheirDefinitionOnRandomRecords) {
    Stream random({}, StreamId::start);
    for (int trial = 0; trial < 60; ++trial) {
        const System system{{1, 1}, {1 + random() % 7, 1 + random() % 2}, 30};
        const Sampling sampling{0, 1, 2 + random() % 15,
                                trial % 2 == 0 ? Window::hann : Window::rectangular};
        std::vector<Count> record(system.state_size() * sampling.samples);
        std::ranges::generate(record, [&] { return static_cast<Count>(random() % 11); });
        LocalRecord<Count> local(system, sampling);
        const auto power = local.of(record).power();
        const std::size_t shells = shell_count(system.lattice);
        for (std::size_t bin = 0; bin < power.size(); ++bin) {
            const std::size_t row = bin / sampling.frequencies();
            ASSERT_NEAR(power[bin],
                        defined_power(record, system, sampling, row / shells, row % shells,
                                      bin % sampling.frequencies()),
                        1e-12)
                << "trial " << trial << ", bin " << bin;
        }
    }
}

}  // namespace
}  // namespace rpswave::test
