#include "rpswave/cyclic/theory/criterion.hpp"

#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <functional>

#include "rpswave/cyclic/theory/linear_noise.hpp"

namespace rpswave {
namespace {

/// The root of a function that is positive at `low` and negative at `high`; NaN otherwise.
double falling_root(const std::function<double(double)>& function, double low, double high) {
    const double at_low = function(low);
    const double at_high = function(high);
    if (!(low < high && at_low > 0 && at_high < 0)) {
        return not_a_number;
    }
    std::uintmax_t steps = 200;
    const auto [left, right] = boost::math::tools::toms748_solve(
        function, low, high, at_low, at_high, boost::math::tools::eps_tolerance<double>(48), steps);
    return (left + right) / 2;
}

/// Positive if P(ω) exceeds P(0) anywhere. Cleared of its denominators, (P(ω) − P(0))/ω² is a
/// parabola in ω², so a side peak is found even where ω = 0 stays a local maximum.
double peak_excess(const Modes& modes, double damping) {
    const double line = square(damping) + square(modes.frequency);
    const double total = square(modes.total_damping);
    const double gain = 2 * modes.noise * total;
    const double loss = modes.total_noise * line;
    const double reach = 4 * square(modes.frequency) - line;
    const double constant = gain * reach * total - loss * square(line);
    const double linear = gain * (reach - total) + loss * (reach - line);
    return constant + (linear > 0 ? square(linear) / (4 * (gain + loss)) : 0);
}

double critical_damping(const Criterion& criterion, const Modes& modes) {
    const double frequency = std::abs(modes.frequency);
    if (criterion.kind == Criterion::Kind::quality) {
        return frequency / (2 * criterion.threshold);
    }
    if (criterion.kind == Criterion::Kind::length) {
        return modes.diffusion / square(criterion.threshold);
    }
    if (frequency == 0) {
        return 0;
    }
    // With no total mode the two lines merge at γ = √3 ω, and with one sooner.
    if (modes.total_noise == 0 && std::isnan(modes.total_damping)) {
        return std::numbers::sqrt3 * frequency;
    }
    return falling_root([&](double damping) { return peak_excess(modes, damping); },
                        1e-9 * frequency, 2 * frequency);
}

}  // namespace

double Criterion::margin(const Modes& modes) const {
    return critical_damping(*this, modes) - modes.damping;
}

double Criterion::theory_mu_star(Rates rates) const {
    if (rates.beta == 0) {
        return not_a_number;
    }
    const auto margin_at = [&](double mu) {
        rates.mu = mu;
        return margin(linear_noise_modes(rates));
    };
    const double hopf = rates.hopf_mu();
    return falling_root(margin_at, hopf, hopf + margin_at(hopf) + rates.hopf_frequency());
}

}  // namespace rpswave
