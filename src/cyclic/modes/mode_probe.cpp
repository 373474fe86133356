#include "rpswave/cyclic/modes/mode_probe.hpp"

#include <cmath>

#include "rpswave/measure/vector_loops.hpp"

namespace rpswave {

ModeProbe::ModeProbe(const System& system, bool of_changes)
    : system_(system),
      of_changes_(of_changes),
      layout_(system.lattice, 1),
      totals_(system.lattice.cells()),
      cyclic_(system.lattice.dimensions > 1 ? totals_.size() : 0) {
    for (std::size_t axis = 0; axis < system.lattice.dimensions; ++axis) {
        along_axis_.emplace_back(system.lattice.side);
    }
}

void ModeProbe::sum_rows_and_columns() {
    const auto columns = along_axis_[0].input();
    std::ranges::fill(columns, Complex{});
    const Complex* value = cyclic_.data();
    for (Complex& sum : along_axis_[1].input()) {
        Complex row;
        for (Complex& column : columns) {
            column += *value;
            row += *value++;
        }
        sum = row;
    }
}

void ModeProbe::project(std::span<const double> snapshot, double unit,
                        std::span<Complex> amplitudes) {
    const std::size_t side = system_.lattice.side;
    const double scale = unit / std::sqrt(3 * system_.slots());
    // Any constant would do; this one keeps the total mode's mean, and its rounding, small.
    const double offset =
        of_changes_ ? 0 : 3 * system_.rates.fixed_point() * system_.slots() / unit;
    to_modes(snapshot, totals_, cyclic_.empty() ? along_axis_[0].input() : std::span(cyclic_));
    if (!cyclic_.empty()) {
        sum_rows_and_columns();
    }
    amplitudes[0] = (sum_in_lanes(totals_) - offset) * scale;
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
