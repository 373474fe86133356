#include "rpswave/analysis/trust.hpp"

#include <algorithm>
#include <cmath>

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

}  // namespace

SamplingNeeds::SamplingNeeds(const Rates& rates, const Estimate& measured) {
    const Modes expected = linear_noise_modes(rates);
    const double damping = measured.value > 3 * measured.error ? measured.value : expected.damping;
    // A limit cycle is reached at the rate of the instability, however narrow its line.
    relaxation = std::max(time_of_rate(std::max(damping, -expected.damping)),
                          time_of_rate(expected.total_damping));
    lifetime = time_of_rate(damping);
    // Aliasing hides these two from the measurement itself.
    frequency = expected.frequency;
    decay = std::max({damping, expected.damping, expected.total_damping, 0.0});
}

std::uint32_t flags_of(const PointStudy& study, const PointSummary& summary,
                       const PointSums& sums) {
    const auto& [system, sampling, samples, band] = study.measurement;
    const Start& start = study.settings.start;
    const SamplingNeeds needs(system.rates, summary.damping);
    const Stationarity stationarity(study.measurement);
    std::uint32_t flags = 0;
    const auto raise = [&flags](Flag flag, bool condition) { flags |= condition ? flag : 0U; };
    const Estimate commonest = std::ranges::max(summary.density, {}, &Estimate::value);
    raise(empty_lattice, commonest.value < 1e-15);
    if (!study.stochastic) {
        raise(aliased, sampling.interval * needs.frequency > two_pi / 4);
        raise(grown_from_rounding, flags != empty_lattice && species_start_alike(start) &&
                                       system.rates.mu < system.rates.hopf_mu());
        return flags;
    }
    raise(empty_lattice, stationarity.empty(sums) > 0);
    // Work from format 1 has no sums to tell, and without mutation extinction is certain in time.
    const bool unwatched =
        sums.find(stationarity.schemas().front()) == nullptr && summary.realisations > 0;
    raise(extinct, stationarity.extinct(sums) > 0 || (unwatched && system.rates.mu == 0));
    raise(drifting, stationarity.drifts(sums));
    raise(aliased, sampling.interval > needs.interval());
    // A start at the fixed point lacks only its fluctuations, so half the time leaves little bias.
    raise(short_burn_in,
          sampling.burn_in < needs.burn_in() * (start.kind == Start::Kind::given ? 1 : 0.5));
    raise(short_record, sampling.record_length() < needs.record_length());
    const bool few = summary.realisations < least_for_an_error;
    raise(few_realisations, few);
    raise(fit_failed, summary.realisations > 0 &&
                          !(summary.damping.value > 0 && std::isfinite(summary.margin.value) &&
                            (few || summary.margin.error > 0)));
    return flags;
}

}  // namespace rpswave
