#include "rpswave/analysis/trust.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/stationarity.hpp"

namespace rpswave {
namespace {

/// 0 for a rate that sets no time.
double time_of_rate(double rate) {
    return rate > 0 ? 1 / rate : 0;
}

bool species_start_alike(const Start& start) {
    for (std::size_t at = 0; at < start.counts.size(); ++at) {
        if (start.counts[at] != start.counts[at - at % species_count]) {
            return false;
        }
    }
    return start.kind != Start::Kind::random;
}

/// Near the Hopf line the waves grow until they damp each other, so the linear damping γ₀ is far
/// too small. This solves γ = γ₀ + Re c ⟨|ψ|²⟩, with the c of docs/finite-n.md, and errs low.
double saturated_damping(const System& system) {
    const Rates& rates = system.rates;
    const Modes linear = linear_noise_modes(rates);
    const double cubic =
        rates.beta > 0 ? (1 + rates.sigma / (6 * rates.beta)) * rates.sigma / 3 : 0;
    const double strength = cubic * 3 * linear.noise / (2 * system.capacity);
    const double spread =
        linear.diffusion * 2 * static_cast<double>(system.lattice.edges_per_cell());
    const auto mean_lifetime = [&](double damping) {
        const double on_ring =
            system.lattice.dimensions == 1 ? std::sqrt(damping * (damping + 2 * spread)) : infinity;
        return 1 / std::min({damping * static_cast<double>(system.lattice.cells()),
                             damping + spread, on_ring});
    };
    double low = std::max(0.0, linear.damping);
    double high = low + std::sqrt(strength);
    for (int step = 0; step < 20 && strength > 0; ++step) {
        const double middle = (low + high) / 2;
        (middle < linear.damping + strength * mean_lifetime(middle) ? low : high) = middle;
    }
    return low;
}

}  // namespace

SamplingNeeds::SamplingNeeds(const System& system, const Estimate& measured) {
    const Modes expected = linear_noise_modes(system.rates);
    const bool is_measured = measured.value > 3 * measured.error;
    const double damping = is_measured ? measured.value : saturated_damping(system);
    // A limit cycle is reached at the rate of the instability, however narrow its line.
    relaxation = std::max(time_of_rate(std::max(damping, -expected.damping)),
                          time_of_rate(expected.total_damping));
    lifetime = is_measured || expected.damping > 0 ? time_of_rate(damping) : 0;
    // Aliasing hides these two from the measurement itself.
    frequency = expected.frequency;
    decay = std::max({is_measured ? damping : 0, expected.damping, 0.0});
}

double total_decay(const System& system) {
    return linear_noise_modes(system.rates).total_damping;
}

double wave_decay(const System& system) {
    const auto waves = length_waves(system);
    return waves.empty() ? 0 : linear_noise_modes(system.rates, waves.back()).damping;
}

std::uint32_t flags_of(const PointStudy& study, const ModeEstimates& modes, const PointSums& sums) {
    const auto& [system, sampling, samples, band] = study.measurement;
    const Start& start = study.settings.start;
    const SamplingNeeds needs(system, modes.damping);
    const MomentsObservable moments(study.measurement);
    const double realisations = moments.realisations(sums);
    const Stationarity stationarity(study.measurement);
    std::uint32_t flags = 0;
    const auto raise = [&flags](Flag flag, bool condition) { flags |= condition ? flag : 0U; };
    const Estimate commonest = std::ranges::max(moments.densities(sums), {}, &Estimate::value);
    raise(empty_lattice, commonest.value < 1e-15);
    if (!study.stochastic) {
        raise(aliased, sampling.interval * needs.frequency > two_pi / 4);
        raise(grown_from_rounding, flags != empty_lattice && species_start_alike(start) &&
                                       system.rates.mu < system.rates.hopf_mu());
        return flags;
    }
    raise(empty_lattice, stationarity.empty(sums) > 0);
    // Work from format 1 has no sums to tell, and without mutation extinction is certain in time.
    const bool unwatched = sums.find(stationarity.schemas().front()) == nullptr && realisations > 0;
    raise(extinct, stationarity.extinct(sums) > 0 || (unwatched && system.rates.mu == 0));
    raise(drifting, stationarity.drifts(sums));
    raise(aliased, sampling.interval > needs.interval());
    // A start at the fixed point lacks only its fluctuations, so half the time leaves little bias.
    raise(short_burn_in,
          sampling.burn_in < needs.burn_in() * (start.kind == Start::Kind::given ? 1 : 0.5));
    raise(short_record, sampling.record_length() < needs.record_length());
    const bool few = realisations < least_for_an_error;
    raise(few_realisations, few);
    raise(fit_failed,
          realisations > 0 && !(modes.damping.value > 0 && (few || modes.damping.error > 0)));
    raise(estimators_disagree, modes.disagree);
    raise(few_lags, modes.few_lags);
    return flags;
}

}  // namespace rpswave
