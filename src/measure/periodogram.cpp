#include "rpswave/measure/periodogram.hpp"

#include <algorithm>

#include "rpswave/measure/window.hpp"

namespace rpswave {

Periodogram::Periodogram(const Lattice& lattice, const Sampling& sampling)
    : lattice_(lattice),
      sampling_(sampling),
      shells_(lattice),
      window_(unit_window(sampling)),
      in_space_(lattice),
      in_time_(sampling.samples),
      // Rows a power of two apart would all fall in the same cache set.
      stride_(sampling.samples + (sampling.samples % 16 == 0 ? 4 : 0)),
      series_(shells_.modes.size() * stride_) {}

template <class Value>
void Periodogram::measure(std::span<const Value> record, std::size_t species, double mean,
                          double scale, std::span<double> power) {
    const auto field = in_space_.input();
    for (std::size_t t = 0; t < sampling_.samples; ++t) {
        const Value* snapshot = &record[t * field.size() * species_count + species];
        const double weight = window_[t];
        for (std::size_t cell = 0; cell < field.size(); ++cell) {
            field[cell] = (snapshot[cell * species_count] - mean) * weight;
        }
        const auto modes = in_space_.run();
        for (std::size_t mode = 0; mode < modes.size(); ++mode) {
            series_[mode * stride_ + t] = modes[mode];
        }
    }

    std::fill(power.begin(), power.end(), 0.0);
    for (std::size_t mode = 0; mode < shells_.modes.size(); ++mode) {
        if (shells_.keeps(shells_.modes[mode])) {
            add_mode(mode, power);
        }
    }
    const std::size_t frequencies = sampling_.frequencies();
    for (std::size_t shell = 0; shell < shells_.sizes.size(); ++shell) {
        const double factor =
            square(scale) / (static_cast<double>(lattice_.cells()) * shells_.sizes[shell]);
        for (double& bin : power.subspan(shell * frequencies, frequencies)) {
            bin *= factor;
        }
    }
}

void Periodogram::add_mode(std::size_t index, std::span<double> power) {
    const auto& mode = shells_.modes[index];
    const std::size_t samples = sampling_.samples;
    const auto row = power.subspan(mode.shell * sampling_.frequencies(), sampling_.frequencies());
    std::copy_n(&series_[index * stride_], samples, in_time_.input().begin());
    const auto amplitudes = in_time_.run();
    row[0] += mode.copies() * squared_modulus(amplitudes[0]);
    for (std::size_t m = 1; m < row.size(); ++m) {
        // The field is real, so mode −n at ω is the conjugate of mode n at −ω.
        const double mirror = mode.mirrored ? squared_modulus(amplitudes[samples - m]) : 0;
        row[m] += squared_modulus(amplitudes[m]) + mirror;
    }
}

template void Periodogram::measure(std::span<const Count>, std::size_t, double, double,
                                   std::span<double>);
template void Periodogram::measure(std::span<const double>, std::size_t, double, double,
                                   std::span<double>);

}  // namespace rpswave
