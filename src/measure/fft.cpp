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

std::span<const Complex> ComplexFft::run() {
    fftw_execute(plan_.get());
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
LagProducts::LagProducts(std::size_t length, std::size_t max_lag)
    : length_(length),
      max_lag_(max_lag),
      fft_(quick_size(length + max_lag)),
      power_(fft_.input().size()) {}

std::span<const Complex> LagProducts::transform(std::span<const Complex> values, std::size_t stride,
                                                ComplexFft& fft) const {
    const auto input = fft.input();
    for (std::size_t t = 0; t < input.size(); ++t) {
        input[t] = t < length_ ? values[t * stride] : 0;
    }
    return fft.run();
}

void LagProducts::add(std::span<const Complex> values, std::size_t stride) {
    const auto output = transform(values, stride, fft_);
    for (std::size_t m = 0; m < power_.size(); ++m) {
        power_[m] += squared_modulus(output[m]);
    }
}

void LagProducts::add(std::span<const Complex> later, std::size_t later_stride,
                      std::span<const Complex> earlier, std::size_t earlier_stride) {
    if (!later_fft_) {
        later_fft_.emplace(power_.size());
    }
    add_cross_power(transform(later, later_stride, *later_fft_),
                    transform(earlier, earlier_stride, fft_), power_);
}

std::vector<Complex> LagProducts::take() {
    std::copy(power_.begin(), power_.end(), fft_.input().begin());
    std::fill(power_.begin(), power_.end(), 0.0);
    const auto output = fft_.run();
    std::vector<Complex> sums(max_lag_ + 1);
    for (std::size_t lag = 0; lag <= max_lag_; ++lag) {
        sums[lag] = std::conj(output[lag]) / static_cast<double>(power_.size());
    }
    return sums;
}

}  // namespace rpswave
