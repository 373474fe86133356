#include "rpswave/cyclic/theory/triple_sums.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/measure/fft.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {

// With 1/Σγ = ∫ exp(−Σγ t) dt, each sum is a convolution, and so a product in space.
std::vector<std::array<double, 2>> triple_sums(const Wavenumbers& wavenumbers,
                                               std::span<const double> dampings,
                                               std::span<const double> variances) {
    const auto& waves = wavenumbers.waves;
    LatticeFft fft(wavenumbers.lattice);
    // The transform of a function with the lattice's symmetries has them too, and is real.
    const auto transform = [&](std::vector<double>& values) {
        std::ranges::transform(wavenumbers.wave_at, fft.input().begin(),
                               [&](std::size_t wave) { return values[wave]; });
        const auto half_plane = fft.run();
        for (std::size_t i = 0; i < waves.size(); ++i) {
            values[i] =
                half_plane[waves[i].y * (wavenumbers.lattice.side / 2 + 1) + waves[i].x].real();
        }
    };
    std::vector<std::array<double, 2>> sums(waves.size());
    std::vector<double> decay(waves.size());
    std::vector<double> two(waves.size());
    std::vector<double> three(waves.size());
    const double per_triple = std::pow(static_cast<double>(wavenumbers.lattice.cells()), -3);
    const auto add_time = [&](double time, double weight) {
        for (std::size_t i = 0; i < waves.size(); ++i) {
            two[i] = decay[i] = std::exp(-std::min(100.0, dampings[i] * time));
            three[i] = decay[i] * variances[i];
        }
        transform(two);
        transform(three);
        for (std::size_t i = 0; i < waves.size(); ++i) {
            two[i] *= square(three[i]);
            three[i] *= square(three[i]);
        }
        transform(two);
        transform(three);
        for (std::size_t i = 0; i < waves.size(); ++i) {
            sums[i][0] += weight * per_triple * decay[i] * two[i];
            sums[i][1] += weight * per_triple * decay[i] * three[i];
        }
    };
    // Trapezoids in log t, good to 10⁻⁸. Before the first, the integrand has hardly changed.
    constexpr double step = 0.45;
    const auto [slowest, fastest] = std::ranges::minmax(dampings);
    const double first = 3e-5 / fastest;
    add_time(0, step * first / std::expm1(step));
    for (int node = 0; node * step < std::log(6 / slowest / first); ++node) {
        const double time = first * std::exp(node * step);
        add_time(time, step * time);
    }
    return sums;
}

}  // namespace rpswave
