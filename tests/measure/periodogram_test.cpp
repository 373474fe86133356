#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "rpswave/model/model.hpp"
#include "rpswave/random/stream.hpp"
#include "support/analysed_record.hpp"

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
        return record[system.species * static_cast<std::size_t>(index) + species];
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
        const Model model{std::vector<std::string>(1 + random() % 4)};
        const System system = model.at({{{30}}, {1 + random() % 7, 1 + random() % 2}});
        const Sampling sampling{0, 1, 2 + random() % 15,
                                trial % 2 == 0 ? Window::hann : Window::rectangular};
        std::vector<Count> record(system.state_size() * sampling.samples);
        std::ranges::generate(record, [&] { return static_cast<Count>(random() % 11); });
        AnalysedRecord local(system, sampling);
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

TEST(PackRecords, GiveBackEveryCountAtEachWidth) {
    Stream random({}, StreamId::start);
    for (const double capacity : {255, 256, 65535, 65536, 100'000'000}) {
        const System system = Model{{"X", "Y"}}.at({{{capacity}}, {19, 1}});
        constexpr std::size_t lanes = 3;
        constexpr std::size_t samples = 13;
        PackRecord record(system, lanes, samples);
        std::vector<std::vector<Count>> put(samples,
                                            std::vector<Count>(system.state_size() * lanes));
        for (std::size_t sample = 0; sample < samples; ++sample) {
            std::ranges::generate(
                put[sample], [&] { return system.capacity - static_cast<Count>(random() % 200); });
            record.put(sample, put[sample]);
        }
        record.settle(samples - 1);
        AlignedDoubles block(system.state_size() * block_times);
        std::vector<Count> state(system.state_size());
        for (std::size_t at = 0; at < samples * lanes; ++at) {
            const std::size_t sample = at / lanes;
            PackRecord::Lane(record, at % lanes)
                .read(sample - sample % block_times, 0, 1, 0, block.data());
            record.get(at % lanes, sample, state);
            for (std::size_t place = 0; place < state.size(); ++place) {
                ASSERT_EQ(state[place], put[sample][place * lanes + at % lanes]);
                ASSERT_EQ(block[place * block_times + sample % block_times], state[place]);
            }
        }
    }
}

}  // namespace
}  // namespace rpswave::test
