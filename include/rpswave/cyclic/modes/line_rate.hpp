#pragma once

// The rate of one spectral line, from its autocovariance C at some lags.
//
// The rate ρ is defined without any sampling: with Ĉ the Laplace transform, ρ = C(0)/Ĉ(ρ*) − ρ*.
// For C = exp(−ρt) that is exact. Equivalently ∫ exp(−ρ*t) R(t) dt = 0, where the remainder R is
// C − C(0) exp(−ρt), or C′ + ρC if C′ is known. The integral is done by trapezoids, with a
// correction at its start like Gregory's. Time is in intervals.

#include <span>
#include <vector>

#include "rpswave/measure/fft.hpp"

namespace rpswave {

struct LineLags {
    std::span<const std::size_t> lags;  ///< 0, 1, 2, … and then ever sparser
    std::vector<Complex> covariance;
    std::vector<Complex> derivative;  ///< empty for the plain estimator
};

/// Which of the lags an integral uses, and how.
struct Quadrature {
    static constexpr std::size_t highest_order = 5;

    std::size_t order = 1;       ///< how many of the first lags are corrected
    std::size_t last_lag = 0;    ///< beyond which the line is taken to be one exponential
    std::size_t far_stride = 1;  ///< 2 leaves out every second of the sparse lags

    /// If R decays at this rate: the rule's error, over its difference from the next lower order.
    double error_per_difference(double rate) const;
};

/// Iterates from a guess. NaN if that does not converge.
Complex line_rate(const LineLags& line, const Quadrature& rule, Complex guess);

/// The same with no guess. Lags are taken in gradually, so that no turn of the phase is missed.
Complex line_rate(const LineLags& line, const Quadrature& rule);

}  // namespace rpswave
