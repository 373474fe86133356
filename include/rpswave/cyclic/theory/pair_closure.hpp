#pragma once

#include <array>

#include "rpswave/cyclic/rates.hpp"
#include "rpswave/cyclic/theory/memory.hpp"
#include "rpswave/cyclic/theory/wavenumbers.hpp"

namespace rpswave {

enum ModeKind : std::size_t { total_mode, cyclic_mode };

/// A mode as one Lorentzian.
struct Lorentzian {
    double damping = 0;
    double noise = 0;

    double variance() const { return noise / (2 * damping); }
};

/// [wave][kind of mode]
using Lorentzians = std::vector<std::array<Lorentzian, 2>>;

Lorentzians linear_lorentzians(const Rates& rates, const Wavenumbers& wavenumbers);

/// One pass of the finite-N theory: each mode as the pairs of modes that drive it correct it.
/// docs/finite-n.md derives it, and has the symbols.
class PairClosure {
public:
    /// `inner` gives the modes inside the pairs. Without `triples`, and from linear-noise theory,
    /// the result is exact to first order in `inverse_capacity`.
    PairClosure(const Rates& rates, double inverse_capacity, const Wavenumbers& wavenumbers,
                const Lorentzians& inner, bool triples);

    const Wavenumbers& wavenumbers() const { return *wavenumbers_; }

    /// NaN if the fluctuations are too strong for any.
    double density() const { return filled_ / 3; }
    double screening() const { return screening_; }
    double detuning() const { return detuning_; }

    Lorentzian corrected(ModeKind kind, std::size_t wave) const;
    Memory memory(ModeKind kind, std::size_t wave) const;

private:
    struct Leg {
        double q, total_variance, variance, total_damping, damping;
    };
    /// What drives a mode: G, H, Λ and D.
    struct Drive {
        Complex gain, source, rate, denominator;
    };
    struct Dressed {
        Complex rate;
        double noise;
        std::optional<Drive> triples;
    };

    Complex bare_rate(ModeKind kind, double q) const;
    double mean_noise(ModeKind kind, double q) const;
    void add_triples(Complex cubic);

    /// Calls `use` with each drive, and which of the mode's two kinds of pair it is from.
    template <class Use>
    Dressed dress(ModeKind kind, std::size_t wave, Use use) const;

    Rates rates_;
    double epsilon_;
    const Wavenumbers* wavenumbers_;
    std::vector<Leg> legs_;
    Complex kappa_;
    std::array<double, 2> in_cell_{};      ///< each kind's variance in a cell, v
    std::array<double, 2> across_edge_{};  ///< its covariance between neighbours
    double filled_ = 0;
    double screening_ = 0;
    double detuning_ = 0;
    std::vector<Drive> triples_;
};

}  // namespace rpswave
