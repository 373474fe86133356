#include "rpswave/measure/periodogram.hpp"

#include <algorithm>

#include "rpswave/measure/vector_loops.hpp"
#include "rpswave/measure/window.hpp"

namespace rpswave {

namespace {

/// The modes of so many times are moved to their series together, which fills whole cache lines.
constexpr std::size_t tile_times = 16;

}  // namespace

Periodogram::Periodogram(const Lattice& lattice, const Sampling& sampling)
    : lattice_(lattice),
      sampling_(sampling),
      shells_(lattice),
      window_(unit_window(sampling)),
      in_space_(lattice),
      in_time_(sampling.samples),
      // Rows a power of two apart would all fall in the same cache set.
      stride_(sampling.samples + (sampling.samples % 16 == 0 ? 4 : 0)),
      tile_(shells_.modes.size() * tile_times),
      series_(shells_.modes.size() * stride_) {}

template <class Value>
void Periodogram::measure(std::span<const Value> record, std::size_t species, double mean,
                          double scale, std::span<double> power) {
    const auto field = in_space_.input();
    for (std::size_t t = 0; t < sampling_.samples; ++t) {
        take_species(&record[t * field.size() * species_count + species], mean, window_[t], field);
        const auto modes = in_space_.run();
        const std::size_t held = t % tile_times + 1;
        std::copy(modes.begin(), modes.end(), &tile_[(held - 1) * modes.size()]);
        for (std::size_t mode = 0;
             (held == tile_times || t + 1 == sampling_.samples) && mode < modes.size(); ++mode) {
            Complex* to = &series_[mode * stride_ + t + 1 - held];
            for (std::size_t i = 0; i < held; ++i) {
                to[i] = tile_[i * modes.size() + mode];
            }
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
