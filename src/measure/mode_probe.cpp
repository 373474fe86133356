#include "rpswave/measure/mode_probe.hpp"

#include <cmath>

namespace rpswave {

LagLayout::LagLayout(const Lattice& its_lattice, std::size_t its_samples)
    : lattice(its_lattice),
      samples(its_samples),
      lags(std::min<std::size_t>(64, samples / 2) + 1),
      probes{0} {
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
    std::vector<Complex> values(lags);
    for (std::size_t lag = 0; lag < lags; ++lag) {
        values[lag] = {array[cyclic_at(probe, lag)], array[cyclic_at(probe, lag) + 1]};
    }
    return values;
}

ModeProbe::ModeProbe(const System& system, bool of_changes)
    : system_(system), of_changes_(of_changes), layout_(system.lattice, 1) {
    for (std::size_t axis = 0; axis < system.lattice.dimensions; ++axis) {
        along_axis_.emplace_back(system.lattice.side);
    }
}

void ModeProbe::project(std::span<const double> snapshot, double unit,
                        std::span<Complex> amplitudes) {
    const std::size_t side = system_.lattice.side;
    const std::size_t cells = system_.lattice.cells();
    const double scale = unit / std::sqrt(3 * system_.slots());
    // Any constant would do; this one keeps the total mode's mean, and its rounding, small.
    const double offset =
        of_changes_ ? 0 : 3 * system_.rates.fixed_point() * system_.slots() / unit;
    const auto columns = along_axis_[0].input();
    std::fill(columns.begin(), columns.end(), Complex{});
    double total = 0;
    const double* a = snapshot.data();
    for (std::size_t y = 0; y < system_.lattice.rows(); ++y) {
        Complex row;
        for (std::size_t x = 0; x < side; ++x, ++a) {
            const double b = a[cells];
            const double c = a[2 * cells];
            // A + w B + w² C with w = exp(−2πi/3), which turns with positive frequency.
            const Complex cyclic(*a - 0.5 * (b + c), std::numbers::sqrt3 / 2 * (c - b));
            columns[x] += cyclic;
            row += cyclic;
            total += *a + b + c;
        }
        if (along_axis_.size() > 1) {
            along_axis_[1].input()[y] = row;
        }
    }
    amplitudes[0] = (total - offset) * scale;
    for (std::size_t axis = 0; axis < along_axis_.size(); ++axis) {
        const auto modes = along_axis_[axis].run();
        std::size_t at = 1 + 2 * axis;
        for (const std::size_t n : layout_.probes) {
            amplitudes[at] = modes[n] * scale;
            amplitudes[at + 1] = modes[n == 0 ? 0 : side - n] * scale;
            at += layout_.directions();
        }
    }
}

}  // namespace rpswave
