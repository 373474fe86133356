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
    std::span<const Complex> run() { return run_on(input_.span().data()); }
    /// Transforms other values, which are aligned to 64 bytes.
    std::span<const Complex> run_on(Complex* values);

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

/// Σ over series and t of later[t + l] conj(earlier[t]), for lags l = 0 … `max_lag`.
class LagProducts {
public:
    /// The transforms of series, which any number of products can share.
    class Transform {
    public:
        Transform(std::size_t length, std::size_t max_lag);
        /// Of the series real + i · imaginary; the second may be empty. It lasts until the next
        /// call.
        std::span<const Complex> of(std::span<const double> real,
                                    std::span<const double> imaginary);

    private:
        ComplexFft fft_;
    };

    LagProducts(std::size_t length, std::size_t max_lag);

    /// Both are from a `Transform` with this length and last lag.
    void add(std::span<const Complex> later, std::span<const Complex> earlier);
    /// The sum at a lag is the conjugate of that element, times `unit`. Then they start again.
    std::span<const Complex> take();
    double unit() const { return 1 / static_cast<double>(fft_.input().size()); }

private:
    ComplexFft fft_;
};

}  // namespace rpswave
