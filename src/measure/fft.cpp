#include "rpswave/measure/fft.hpp"

#include <algorithm>
#include <bit>

#include "rpswave/measure/vector_loops.hpp"

namespace rpswave {
namespace {

/// A size of at least `least` with small prime factors: 4, 5 or 6 times a power of two.
std::size_t quick_size(std::size_t least) {
    const std::size_t unit = std::max<std::size_t>(1, std::bit_floor(least) / 4);
    const std::size_t units = (least + unit - 1) / unit;
    return unit * (units == 7 ? 8 : units);
}

}  // namespace

ComplexFft::ComplexFft(std::size_t size)
    : input_(size),
      output_(size),
      plan_(fftw_plan_dft_1d(static_cast<int>(size), as_fftw(input_.span()),
                             as_fftw(output_.span()), FFTW_FORWARD, FFTW_ESTIMATE)) {}

std::span<const Complex> ComplexFft::run_on(Complex* values) {
    fftw_execute_dft(plan_.get(), as_fftw({values, 1}), as_fftw(output_.span()));
    return output_.span();
}

LatticeFft::LatticeFft(const Lattice& lattice)
    : input_(lattice.cells()),
      output_(lattice.rows() * (lattice.side / 2 + 1)),
      plan_(fftw_plan_dft_r2c_2d(static_cast<int>(lattice.rows()), static_cast<int>(lattice.side),
                                 input_.span().data(), as_fftw(output_.span()), FFTW_ESTIMATE)) {}

std::span<const Complex> LatticeFft::run() {
    fftw_execute(plan_.get());
    return output_.span();
}

// Padding with zeros keeps the wanted lags from wrapping round.
LagProducts::Transform::Transform(std::size_t length, std::size_t max_lag)
    : fft_(quick_size(length + max_lag)) {}

std::span<const Complex> LagProducts::Transform::of(std::span<const double> real,
                                                    std::span<const double> imaginary) {
    const auto input = fft_.input();
    for (std::size_t t = 0; t < real.size(); ++t) {
        input[t] = {real[t], imaginary.empty() ? 0 : imaginary[t]};
    }
    return fft_.run();
}

LagProducts::LagProducts(std::size_t length, std::size_t max_lag)
    : fft_(quick_size(length + max_lag)) {}

void LagProducts::add(std::span<const Complex> later, std::span<const Complex> earlier) {
    add_cross_power(later, earlier, fft_.input());
}

std::span<const Complex> LagProducts::take() {
    const auto sums = fft_.run();
    std::ranges::fill(fft_.input(), Complex{});
    return sums;
}

}  // namespace rpswave
