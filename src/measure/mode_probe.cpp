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

ModeProbe::ModeProbe(const System& system, std::size_t samples)
    : system_(system),
      layout_(system.lattice, samples),
      directions_(2 * system.lattice.dimensions),
      products_(samples, layout_.lags - 1) {
    for (std::size_t axis = 0; axis < system.lattice.dimensions; ++axis) {
        along_axis_.emplace_back(system.lattice.side);
    }
}

template <class Value>
void ModeProbe::project(std::span<const Value> snapshots, double unit,
                        std::vector<Complex>& amplitudes) {
    const std::size_t side = system_.lattice.side;
    const double scale = unit / std::sqrt(3 * system_.slots());
    // Any constant would do; this one keeps the total mode's mean, and its rounding, small.
    const double offset = 3 * system_.rates.fixed_point() * system_.slots() / unit;
    const auto columns = along_axis_[0].input();
    for (const Value* cell = snapshots.data(); cell < snapshots.data() + snapshots.size();) {
        std::fill(columns.begin(), columns.end(), Complex{});
        double total = 0;
        for (std::size_t y = 0; y < system_.lattice.rows(); ++y) {
            Complex row;
            for (std::size_t x = 0; x < side; ++x, cell += species_count) {
                // A + w B + w² C with w = exp(−2πi/3), which turns with positive frequency.
                const Complex cyclic(cell[0] - 0.5 * (cell[1] + cell[2]),
                                     std::numbers::sqrt3 / 2 * (cell[2] - cell[1]));
                columns[x] += cyclic;
                row += cyclic;
                total += cell[0] + cell[1] + cell[2];
            }
            if (along_axis_.size() > 1) {
                along_axis_[1].input()[y] = row;
            }
        }
        const std::size_t first = amplitudes.size();
        amplitudes.resize(first + width());
        amplitudes[first] = (total - offset) * scale;
        for (std::size_t axis = 0; axis < along_axis_.size(); ++axis) {
            const auto modes = along_axis_[axis].run();
            std::size_t at = first + 1 + 2 * axis;
            for (const std::size_t n : layout_.probes) {
                amplitudes[at] = modes[n] * scale;
                amplitudes[at + 1] = modes[n == 0 ? 0 : side - n] * scale;
                at += directions_;
            }
        }
    }
}

std::vector<double> ModeProbe::autocovariances(std::span<const Complex> amplitudes) {
    const auto average = [&](std::size_t first, std::size_t series) {
        for (std::size_t i = 0; i < series; ++i) {
            products_.add(amplitudes.subspan(first + i), width());
        }
        auto sums = products_.take();
        for (std::size_t lag = 0; lag < sums.size(); ++lag) {
            sums[lag] /= static_cast<double>(series * (layout_.samples - lag));
        }
        return sums;
    };

    std::vector<double> result(layout_.size());
    for (std::size_t t = 0; t < layout_.samples; ++t) {
        result[layout_.mean_at()] +=
            amplitudes[t * width()].real() / static_cast<double>(layout_.samples);
    }
    const auto total = average(0, 1);
    for (std::size_t lag = 0; lag < layout_.lags; ++lag) {
        result[layout_.total_at(lag)] = total[lag].real();
    }
    for (std::size_t probe = 0; probe < layout_.probes.size(); ++probe) {
        const auto cyclic = average(1 + probe * directions_, probe == 0 ? 1 : directions_);
        for (std::size_t lag = 0; lag < layout_.lags; ++lag) {
            result[layout_.cyclic_at(probe, lag)] = cyclic[lag].real();
            result[layout_.cyclic_at(probe, lag) + 1] = cyclic[lag].imag();
        }
    }
    return result;
}

template void ModeProbe::project(std::span<const Count>, double, std::vector<Complex>&);
template void ModeProbe::project(std::span<const double>, double, std::vector<Complex>&);

}  // namespace rpswave
