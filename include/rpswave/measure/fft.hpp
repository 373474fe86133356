#pragma once

#include <fftw3.h>

#include <complex>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "rpswave/model/lattice.hpp"

// Plans use FFTW_ESTIMATE: a measured plan, and so the last bits, would change from run to run.
namespace rpswave {

using Complex = std::complex<double>;

/// |z|². `std::norm` takes a square root and squares it again in some standard libraries.
inline double squared_modulus(Complex z) {
    return z.real() * z.real() + z.imag() * z.imag();
}

inline std::span<Complex> as_complex(std::span<double> pairs) {
    return {reinterpret_cast<Complex*>(pairs.data()), pairs.size() / 2};
}

/// Zeroed memory, aligned as FFTW likes it.
template <class T>
class FftBuffer {
public:
    explicit FftBuffer(std::size_t size)
        : data_(static_cast<T*>(fftw_malloc((size + 1) * sizeof(T)))), size_(size) {
        if (!data_) {
            throw std::bad_alloc();
        }
        std::uninitialized_value_construct_n(data_.get(), size);
    }
    std::span<T> span() const { return {data_.get(), size_}; }

private:
    struct Free {
        void operator()(T* data) const { fftw_free(data); }
    };
    std::unique_ptr<T, Free> data_;
    std::size_t size_;
};

struct DestroyPlan {
    void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
};
using FftPlan = std::unique_ptr<fftw_plan_s, DestroyPlan>;

inline fftw_complex* as_fftw(std::span<Complex> values) {
    return reinterpret_cast<fftw_complex*>(values.data());
}

/// out[m] = Σ in[t] exp(−2πi m t / size)
class ComplexFft {
public:
    explicit ComplexFft(std::size_t size);

    std::span<Complex> input() const { return input_.span(); }
    std::span<const Complex> run();

private:
    FftBuffer<Complex> input_, output_;
    FftPlan plan_;
};

/// The transform of a real field on the lattice; the output is the half plane [row][0 … side/2].
class LatticeFft {
public:
    explicit LatticeFft(const Lattice& lattice);

    std::span<double> input() const { return input_.span(); }
    std::span<const Complex> run();

private:
    FftBuffer<double> input_;
    FftBuffer<Complex> output_;
    FftPlan plan_;
};

/// Σ over series and t of z[t + l] conj(z[t]), for lags l = 0 … `max_lag`.
class LagProducts {
public:
    LagProducts(std::size_t length, std::size_t max_lag);

    /// Adds the series values[0], values[stride], …
    void add(std::span<const Complex> values, std::size_t stride);

    /// Adds Σ later[t + l] conj(earlier[t]) instead. The two kinds are not to be mixed.
    void add(std::span<const Complex> later, std::size_t later_stride,
             std::span<const Complex> earlier, std::size_t earlier_stride);

    /// Returns the sums and starts again.
    std::vector<Complex> take();

private:
    std::span<const Complex> transform(std::span<const Complex> values, std::size_t stride,
                                       ComplexFft& fft) const;

    std::size_t length_, max_lag_;
    ComplexFft fft_;
    std::optional<ComplexFft> later_fft_;  ///< only products of two series need it
    std::vector<Complex> power_;           ///< conjugated
};

}  // namespace rpswave
