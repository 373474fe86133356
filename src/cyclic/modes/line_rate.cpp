#include "rpswave/cyclic/modes/line_rate.hpp"

#include <algorithm>
#include <array>

#include "rpswave/support/numbers.hpp"

namespace rpswave {

namespace {

using Corrections = std::array<Complex, Quadrature::highest_order>;

/// ∫ exp(−xt) dt less Σ exp(−xl), both from 0.
Complex sum_defect(Complex x) {
    if (squared_modulus(x) < 1e-4) {
        return -0.5 - x / 12.0 + x * x * x / 720.0;
    }
    return 1.0 / x - 1.0 / (1.0 - std::exp(-x));
}

/// What to add to the first weights of Σ exp(−ul) R(l), to make it the integral whenever R decays
/// at one of the rates 0, 0.2, 0.4, … These are the coefficients of the polynomial that
/// interpolates the defect in z = exp(−rate).
Corrections corrections(Complex u, std::size_t order) {
    constexpr double spacing = 0.2;
    std::array<double, Quadrature::highest_order> z{};
    Corrections weights{};
    for (std::size_t i = 0; i < order; ++i) {
        z[i] = std::exp(-spacing * static_cast<double>(i));
        weights[i] = sum_defect(u + spacing * static_cast<double>(i));
    }
    // Björck and Pereyra, Math. Comp. 24, 893 (1970).
    for (std::size_t k = 1; k < order; ++k) {
        for (std::size_t i = order - 1; i >= k; --i) {
            weights[i] = (weights[i] - weights[i - 1]) / (z[i] - z[i - k]);
        }
    }
    for (std::size_t k = order - 1; k-- > 0;) {
        for (std::size_t i = k; i + 1 < order; ++i) {
            weights[i] -= z[k] * weights[i + 1];
        }
    }
    return weights;
}

/// Calls `use` with each lag's index, its weight in ∫ exp(−ρ*t) R(t) dt, and exp(−ρt).
template <class Use>
void for_each_weight(std::span<const std::size_t> lags, const Quadrature& rule, Complex rate,
                     const Use& use) {
    // A line that seems to grow must not put all the weight on the last lag.
    const Complex u{std::max(0.0, rate.real()), -rate.imag()};
    const Corrections first = corrections(u, rule.order);
    const Complex kernel_step = std::exp(-u);
    const Complex model_step = std::exp(-rate);
    Complex kernel = 1;
    Complex model = 1;
    double gap_before = 1;
    for (std::size_t i = 0;;) {
        const bool next_is_near = i + 1 < lags.size() && lags[i + 1] == i + 1;
        const std::size_t next = i + (next_is_near ? 1 : rule.far_stride);
        const bool is_last = next >= lags.size() || lags[next] > rule.last_lag ||
                             (next >= rule.order && squared_modulus(kernel) < 1e-16);
        const double gap = is_last ? 0 : static_cast<double>(lags[next] - lags[i]);
        use(i, kernel * (gap_before + gap) / 2.0 + (i < rule.order ? first[i] : 0), model);
        if (is_last) {
            return;
        }
        kernel *= next_is_near ? kernel_step : std::exp(-u * gap);
        model *= next_is_near ? model_step : std::exp(-rate * gap);
        gap_before = gap;
        i = next;
    }
}

/// Without truncation, both forms are ρ ← C(0)/Ĉ(ρ*) − ρ*.
Complex improved_rate(const LineLags& line, const Quadrature& rule, Complex rate) {
    Complex transform;
    Complex of_derivative;
    Complex of_model;
    Complex of_model_slope;
    for_each_weight(line.lags, rule, rate, [&](std::size_t i, Complex weight, Complex model) {
        transform += weight * line.covariance[i];
        if (line.derivative.empty()) {
            of_model += weight * model;
            of_model_slope += weight * model * static_cast<double>(line.lags[i]);
        } else {
            of_derivative += weight * line.derivative[i];
        }
    });
    if (!line.derivative.empty()) {
        return -of_derivative / transform;
    }
    return rate + (of_model * line.covariance[0] / transform - 1.0) * of_model / of_model_slope;
}

}  // namespace

double Quadrature::error_per_difference(double rate) const {
    constexpr double typical_u = 0.5;
    const auto error = [rate](std::size_t of_order) {
        const Corrections weights = corrections(typical_u, of_order);
        Complex sum = -sum_defect(typical_u + rate);
        for (std::size_t i = 0; i < of_order; ++i) {
            sum += weights[i] * std::exp(-rate * static_cast<double>(i));
        }
        return sum;
    };
    return std::abs(error(order) / (error(order) - error(order - 1)));
}

Complex line_rate(const LineLags& line, const Quadrature& rule, Complex guess) {
    const double resolution = 1 / static_cast<double>(rule.last_lag);
    for (int step = 0; step < 200 && std::isfinite(squared_modulus(guess)); ++step) {
        const Complex change = improved_rate(line, rule, guess) - guess;
        // Whole steps can swing to and fro for ever on a line far from a Lorentzian.
        guess += step < 20 ? change : change / 3.0;
        if (std::abs(change) < 1e-9 * std::max(guess.real(), resolution)) {
            return guess;
        }
    }
    return {not_a_number, not_a_number};
}

Complex line_rate(const LineLags& line, const Quadrature& rule) {
    Complex rate = -std::log(line.covariance[1] / line.covariance[0]);
    for (std::size_t last = 8; last < rule.last_lag; last *= 2) {
        const Complex better = line_rate(line, {rule.order, last}, rate);
        rate = std::isnan(better.real()) ? rate : better;
    }
    return line_rate(line, rule, rate);
}

}  // namespace rpswave
