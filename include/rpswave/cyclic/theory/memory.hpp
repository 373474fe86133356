#pragma once

#include <optional>
#include <vector>

#include "rpswave/measure/fft.hpp"

namespace rpswave {

/// 1/z, without the library's slow care for overflow.
inline Complex reciprocal(Complex z) {
    return std::conj(z) * (1 / squared_modulus(z));
}

/// amplitude · exp(−rate t)
struct Decay {
    Complex amplitude, rate;
};

/// A mode that feels its own past. Its autocovariance C solves C′ = −λC + Σm, and each term of
/// the memory solves m′ = gain · C − rate · m.
struct Memory {
    struct Term {
        Complex gain;
        Complex start;  ///< m(0)
        Complex rate;
    };

    /// Adds terms whose rates have one imaginary part. However many they are, some twenty others
    /// stand for them, to a part in 10⁷ at all times.
    void add_condensed(std::span<const Term> family);

    /// As the total mode of a full lattice is, whose variance is only rounding.
    bool is_silent_beside(const Memory& other) const { return variance < 1e-11 * other.variance; }

    /// The Laplace transform of C.
    Complex transform(Complex u) const;

    /// Damping + i frequency of the one exponential that a fit to C would find, if any.
    std::optional<Complex> line() const;

    /// C as a sum of decaying exponentials; nothing if it does not decay.
    std::optional<std::vector<Decay>> exponentials() const;

    double variance = 0;  ///< C(0)
    Complex bare;         ///< λ
    Complex dressed;      ///< near the rate of C's main line
    std::vector<Term> terms;
};

}  // namespace rpswave
