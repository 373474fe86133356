#include "rpswave/cyclic/theory/memory.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

/// A memory's transform at one u, above and below multiplied by u + rate of the nearest term. So
/// nothing is singular where a root lies on that term's pole, as those of weak terms do.
struct Fraction {
    Fraction(const Memory& memory, Complex u) {
        const auto& terms = memory.terms;
        const auto nearest = std::ranges::min_element(
            terms, {}, [u](const Memory::Term& term) { return squared_modulus(u + term.rate); });
        Complex sources = memory.variance;
        Complex decay = u + memory.bare;
        Complex decay_slope = 1;
        for (auto term = terms.begin(); term != terms.end(); ++term) {
            if (term != nearest) {
                const Complex pole = reciprocal(u + term->rate);
                const Complex feedback = term->gain * pole;
                sources += term->start * pole;
                decay -= feedback;
                decay_slope += feedback * pole;
                other_poles += pole;
            }
        }
        const Complex offset = u + nearest->rate;
        above = offset * sources + nearest->start;
        below = offset * decay - nearest->gain;
        slope = decay + offset * decay_slope;
    }

    Complex above, below;
    Complex slope;        ///< of `below`
    Complex other_poles;  ///< Σ 1/(u + rate)
};

/// All poles of the transform at once, by Aberth's iteration from those of the uncoupled terms.
std::vector<Complex> poles_of(const Memory& memory) {
    std::vector<Complex> poles{-memory.dressed};
    for (const Memory::Term& term : memory.terms) {
        // Real guesses could never reach a complex pair.
        poles.push_back(-term.rate + std::polar(1e-4 * term.rate.real(),
                                                1.0 * static_cast<double>(poles.size())));
    }
    std::vector<bool> found(poles.size());
    for (int sweep = 0; sweep < 200 && std::ranges::count(found, false) > 0; ++sweep) {
        for (std::size_t i = 0; i < poles.size(); ++i) {
            if (found[i]) {
                continue;
            }
            const Fraction at(memory, poles[i]);
            Complex repulsion = at.other_poles;
            for (std::size_t j = 0; j < poles.size(); ++j) {
                repulsion -= j == i ? 0 : reciprocal(poles[i] - poles[j]);
            }
            const Complex step = at.below * reciprocal(at.slope + at.below * repulsion);
            poles[i] -= step;
            found[i] = squared_modulus(step) < 1e-24 * squared_modulus(poles[i]);
        }
    }
    return poles;
}

}  // namespace

// exp(−rate t) is smooth in log(rate), so it is interpolated there between Chebyshev's nodes.
void Memory::add_condensed(std::span<const Term> family) {
    const auto decay_of = [](const Term& term) { return term.rate.real(); };
    const auto [slowest, fastest] = std::ranges::minmax(family, {}, decay_of);
    const double half = std::max(1e-9, std::log(decay_of(fastest) / decay_of(slowest)) / 2);
    const double middle = decay_of(slowest) * std::exp(half);
    constexpr double log_accuracy = 18;
    const auto count =
        static_cast<std::size_t>(std::ceil(log_accuracy / std::asinh(std::numbers::pi / 2 / half)));

    const auto with_polynomials = [count](double x, const auto& use) {
        double before = x;
        double value = 1;
        for (std::size_t degree = 0; degree < count; ++degree) {
            use(degree, value);
            before = std::exchange(value, 2 * x * value - before);
        }
    };
    std::vector<Term> moments(count);
    for (const Term& term : family) {
        with_polynomials(std::log(decay_of(term) / middle) / half,
                         [&](std::size_t degree, double value) {
                             moments[degree].gain += value * term.gain;
                             moments[degree].start += value * term.start;
                         });
    }
    const auto nodes = static_cast<double>(count);
    for (std::size_t node = 0; node < count; ++node) {
        const double x = std::cos(std::numbers::pi * (static_cast<double>(node) + 0.5) / nodes);
        Term& term =
            terms.emplace_back(Term{{}, {}, {middle * std::exp(half * x), slowest.rate.imag()}});
        with_polynomials(x, [&](std::size_t degree, double value) {
            const double weight = (degree == 0 ? 1 : 2) * value / nodes;
            term.gain += weight * moments[degree].gain;
            term.start += weight * moments[degree].start;
        });
    }
}

Complex Memory::transform(Complex u) const {
    const Fraction at(*this, u);
    return at.above * reciprocal(at.below);
}

std::optional<Complex> Memory::line() const {
    Complex rate = dressed;
    for (int step = 0; step < 500; ++step) {
        const Complex last =
            std::exchange(rate, variance / transform(std::conj(rate)) - std::conj(rate));
        if (std::abs(rate - last) < 1e-13 * std::abs(rate) && rate.real() > 0) {
            return rate;
        }
    }
    return std::nullopt;
}

std::optional<std::vector<Decay>> Memory::exponentials() const {
    std::vector<Decay> parts;
    Complex at_zero;
    bool decays = true;
    for (const Complex pole : poles_of(*this)) {
        const Fraction at(*this, pole);
        parts.push_back({at.above * reciprocal(at.slope), -pole});
        at_zero += parts.back().amplitude;
        decays = decays && pole.real() < 0;
    }
    // A pole that was missed, or found twice, would show here.
    const bool complete = std::abs(at_zero - variance) <= 1e-7 * variance;
    return decays && complete ? std::optional(parts) : std::nullopt;
}

}  // namespace rpswave
