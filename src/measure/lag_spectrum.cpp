#include "rpswave/measure/lag_spectrum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "rpswave/measure/fft.hpp"
#include "rpswave/stats/highest_ratio.hpp"

namespace rpswave {
namespace {

/// A covariance, or a change of P(0), of fewer errors is taken for noise.
constexpr double noise_errors = 3;
/// One of more is surely real.
constexpr double beyond_chance_errors = 4.5;
/// The window ends at so many times the lag at which the covariances sink into their noise.
constexpr std::size_t window_reach = 3;
constexpr std::size_t least_memory = 2;

/// Flat over its first half, so that it biases no part of a covariance that can be seen (Politis
/// and Romano 1995). Each lag but 0 also stands for its negative.
double lag_weight(std::size_t lag, std::size_t end) {
    const double share = static_cast<double>(lag) / static_cast<double>(end);
    return (lag == 0 ? 1 : 2) * (share < 0.5 ? 1 : square(std::sin(std::numbers::pi * share)));
}

double sampled_power(const std::vector<double>& covariances, std::size_t end, double omega) {
    double sum = 0;
    for (std::size_t lag = 0; lag < end; ++lag) {
        sum += lag_weight(lag, end) * covariances[lag] * std::cos(omega * static_cast<double>(lag));
    }
    return sum;
}

/// The lag beyond which they are noise, both singly and in their sum.
std::size_t memory_of(const Resamples& covariances, double errors) {
    const std::size_t lags = covariances.whole.size();
    std::size_t memory = least_memory;
    for (std::size_t lag = memory; lag < std::min(lags, 2 * memory + 4); ++lag) {
        const auto [value, error] = covariances.estimate([lag](const auto& of) { return of[lag]; });
        memory = std::abs(value) > errors * error ? lag + 1 : memory;
    }
    for (; 2 * window_reach * memory <= lags; memory *= 2) {
        const auto [change, error] = covariances.estimate([&](const auto& of) {
            return sampled_power(of, 2 * window_reach * memory, 0) -
                   sampled_power(of, window_reach * memory, 0);
        });
        if (!(std::abs(change) > errors * error)) {
            break;
        }
    }
    return memory;
}

/// Σ 1/(ω + 2πn)² and Σ 1/(ω + 2πn)⁴ over all n but 0.
std::pair<double, double> alias_sums(double omega) {
    if (constexpr double too_small_to_subtract = 0.05; omega < too_small_to_subtract) {
        return {1.0 / 12 + square(omega) / 240, 1.0 / 720 + square(omega) / 3024};
    }
    const double chord = square(2 * std::sin(omega / 2));
    return {1 / chord - 1 / square(omega),
            (1 - chord / 6) / square(chord) - 1 / square(square(omega))};
}

/// Sampling folds the tail of P into all frequencies. The tail is a/ω² + b/ω⁴, and the highest
/// frequencies that can be seen give a and b. This takes it out again.
Resamples unfolded_spectrum(const Resamples& covariances, std::size_t end, int tail_terms) {
    constexpr std::size_t oversampling = 16;
    ComplexFft fft(std::bit_ceil(oversampling * end));
    const std::size_t size = fft.input().size();
    const auto omega_at = [size](std::size_t bin) {
        return two_pi * static_cast<double>(bin) / static_cast<double>(size);
    };
    // A line above a quarter of the sampling rate is flagged, so the bins end a little beyond that.
    const std::size_t bins = size * 5 / 16;
    std::vector<std::pair<double, double>> aliases(bins);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        aliases[bin] = alias_sums(omega_at(bin));
    }
    const auto whole_tail = [&](std::size_t bin) {
        const double omega = omega_at(bin);
        return std::pair(alias_sums(omega).first + 1 / square(omega),
                         alias_sums(omega).second + 1 / square(square(omega)));
    };
    return covariances.derived([&](const std::vector<double>& of) {
        for (std::size_t lag = 0; lag < end; ++lag) {
            fft.input()[lag] = lag_weight(lag, end) * of[lag];
        }
        const auto sampled = fft.run();
        const double top = sampled[size / 2].real();
        const auto [top_a, top_b] = whole_tail(size / 2);
        const auto [high_a, high_b] = whole_tail(size * 3 / 8);
        const double fitted = (sampled[size * 3 / 8].real() - top * high_a / top_a) /
                              (high_b - top_b * high_a / top_a);
        const double b = tail_terms > 1 ? std::clamp(fitted, 0.0, std::max(0.0, top / top_b)) : 0;
        const double a = tail_terms == 0 ? 0 : (top - b * top_b) / top_a;
        std::vector<double> power(bins);
        for (std::size_t bin = 0; bin < bins; ++bin) {
            power[bin] = sampled[bin].real() - a * aliases[bin].first - b * aliases[bin].second;
        }
        return power;
    });
}

}  // namespace

std::optional<PeakRatio> peak_over_zero(const Resamples& covariances) {
    const std::size_t lags = covariances.whole.size();
    const std::size_t longest = 2 * lags / 3;
    if (memory_of(covariances, beyond_chance_errors) > longest) {
        return std::nullopt;
    }
    const std::size_t memory = std::min(longest, memory_of(covariances, noise_errors));
    const std::size_t end = std::min(lags, window_reach * memory);
    const Resamples spectrum = unfolded_spectrum(covariances, end, 2);
    Estimate ratio = highest_ratio(spectrum, 0);
    // A weak peak may lie in covariances too small to be seen, so even a ratio of 1 is uncertain.
    const auto [at_zero, its_error] = spectrum.estimate([](const auto& power) { return power[0]; });
    ratio.error = std::max(ratio.error, its_error / at_zero / 2);
    const Resamples whole{.whole = covariances.whole, .replicas = {}, .weights = {}};
    const auto plain_ratio = [&](std::size_t its_end, int tail_terms) {
        const auto power = unfolded_spectrum(whole, its_end, tail_terms).whole;
        return std::ranges::max(power) / power[0];
    };
    // The bias allows for half of what the last term of the tail did, and for more of the whole
    // tail the coarser the samples are. A window that had to be cut short adds to it.
    const double usual = plain_ratio(end, 2);
    const double coarseness =
        std::min(1.0, std::abs(sampled_power(covariances.whole, end, std::numbers::pi) / at_zero));
    const double bias =
        std::hypot((plain_ratio(end, 1) - usual) / 2, coarseness * (plain_ratio(end, 0) - usual),
                   end < window_reach * memory ? plain_ratio(end * 3 / 4, 2) - usual : 0);
    return PeakRatio{widened({std::max(ratio.value, 1.0), ratio.error}, bias), bias};
}

}  // namespace rpswave
