
#include "rpswave/cyclic/cyclic_checks.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/analysis/advice.hpp"
#include "rpswave/analysis/text_table.hpp"
#include "rpswave/config/limits.hpp"
#include "rpswave/cyclic/modes/mode_fit.hpp"
#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/theory/linear_noise.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {
namespace {

/// 0 for a rate that sets no time.
double time_of_rate(double rate) {
    return rate > 0 ? 1 / rate : 0;
}

bool starts_at_fixed_point(const Settings& settings) {
    return !settings.has_given_start();
}

bool species_start_alike(const Start& start) {
    for (std::size_t at = 0; at < start.counts.size(); ++at) {
        if (start.counts[at] != start.counts[at - at % cyclic_species]) {
            return false;
        }
    }
    return start.kind != Start::Kind::random;
}

/// Near the Hopf line the waves grow until they damp each other, so the linear damping γ₀ is far
/// too small. This solves γ = γ₀ + Re c ⟨|ψ|²⟩, with the c of docs/finite-n.md, and errs low.
double saturated_damping(const CyclicSystem& system) {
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

/// Of the fastest wave that the correlation length rests on.
double wave_decay(const CyclicSystem& system) {
    const auto waves = length_waves(system);
    return waves.empty() ? 0 : linear_noise_modes(system.rates, waves.back()).damping;
}

/// A mode's dataset, and those of the criterion if that needs the mode.
std::vector<std::string> resting_on(const Settings& settings, const std::string& mode) {
    const Criterion::Kind kind = options_of(settings).criterion.kind;
    if (kind == (mode == "total_damping" ? Criterion::Kind::peak : Criterion::Kind::length)) {
        return {mode, "margin", "mu_star"};
    }
    return {mode};
}

std::vector<Advice> missing_mode_advice(const Settings& settings, const std::vector<Row>& points) {
    const bool for_length = options_of(settings).criterion.kind == Criterion::Kind::length;
    Worst total;
    Worst wave;
    std::vector<Advice> advice;
    const auto say_once = [&](const char* key, const Point& point, const char* reason) {
        if (std::ranges::count(advice, key, &Advice::key) == 0) {
            advice.push_back(
                {key, fmt::format("no correlation_length at {}: {}", settings.label(point), reason),
                 resting_on(settings, "correlation_length")});
        }
    };
    for (const Row& row : points) {
        const Point point = row.point();
        const auto system = CyclicSystem::at(settings.conditions_at(point));
        // The measurement may show a faster decay than the theory does.
        const double least = most_decay_per_interval / settings.sampling.interval;
        const auto length_status = row.code<ModeStatus>("correlation_length_status");
        if ((row.flags() & (aliased | few_realisations)) != 0) {
            continue;
        }
        if (row.code<ModeStatus>("total_damping_status") == ModeStatus::too_fast) {
            total.include(std::max(least, total_decay(system)), point);
        }
        if (length_status == ModeStatus::too_fast) {
            wave.include(std::max(least, wave_decay(system)), point);
        } else if (length_status == ModeStatus::one_cell && for_length) {
            say_once("one_cell", point, "the criterion length needs two cells or more");
        } else if (length_status == ModeStatus::no_rise &&
                   system.rates.hop + system.rates.swap > 0) {
            say_once("no_rise", point,
                     "the damping does not measurably rise with k; use more realisations");
        }
    }
    for (const auto& [worst, dataset, mode] :
         {std::tuple(total, "total_damping", "the total mode"),
          std::tuple(wave, "correlation_length", "a wave that it rests on")}) {
        if (worst.value > 0) {
            advice.push_back({dataset,
                              fmt::format("no {} at {}: {} dies out within an interval; "
                                          "to measure it, use interval = {}",
                                          dataset, settings.label(worst.point), mode,
                                          safely_rounded(1 / worst.value, false)),
                              resting_on(settings, dataset)});
        }
    }
    return advice;
}

}  // namespace

Outlook CyclicChecks::outlook(const Settings& settings, const Point& point) const {
    const Rates rates = rates_at(settings.conditions_at(point));
    Outlook outlook = starts_at_fixed_point(settings)
                          ? Outlook{.event_rate = start_event_rate(settings.system_at(point))}
                          : ModelChecks::outlook(settings, point);
    outlook.is_transient = outlook.is_transient || !has_stationary_theory(rates);
    outlook.variance = not_a_number;
    if (has_stationary_theory(rates)) {
        // A larger lattice has only a slightly smaller variance, and would take longer to sum.
        const std::size_t most_side = settings.lattice.dimensions == 1 ? 256 : 32;
        outlook.variance = stationary_variance(
            rates, {std::min(settings.lattice.side, most_side), settings.lattice.dimensions});
    }
    return outlook;
}

Settling CyclicChecks::settling(const Settings& settings, const Point& point) const {
    return starts_at_fixed_point(settings) ? Settling{} : ModelChecks::settling(settings, point);
}

Band CyclicChecks::peak_band(const Settings& settings, const Point& point) const {
    return rpswave::peak_band(rates_at(settings.conditions_at(point)), settings.sampling);
}

std::string CyclicChecks::describe(const Settings& settings) const {
    std::vector<Rates> rates;
    std::size_t unstable = 0;
    for (const Point& point : settings.points()) {
        rates.push_back(rates_at(settings.conditions_at(point)));
        unstable += has_stationary_theory(rates.back()) ? 0U : 1U;
    }
    const auto range = [&](auto quantity) {
        const auto [low, high] = std::ranges::minmax(rates, {}, quantity);
        const std::string from = shown(std::invoke(quantity, low));
        const std::string to = shown(std::invoke(quantity, high));
        return from == to ? from : from + " to " + to;
    };
    std::string text = fmt::format("Hop rate h = {}, swap rate x = {}, mu_H = {}, omega_H = {}\n",
                                   range(&Rates::hop), range(&Rates::swap), range(&Rates::hopf_mu),
                                   range(&Rates::hopf_frequency));
    if (unstable > 0 && !settings.searches()) {
        text +=
            fmt::format("{} of {} points have no stationary theory (mu <= mu_H, or beta = 0).\n",
                        unstable, rates.size());
    }
    return text;
}

SamplingNeeds CyclicChecks::needs(const Settings& settings, const Row& row) const {
    const auto system = CyclicSystem::at(settings.conditions_at(row.point()));
    const Estimate measured = row.columns().has("damping") ? row.estimate("damping") : Estimate{};
    const Modes expected = linear_noise_modes(system.rates);
    const bool is_measured = measured.value > 3 * measured.error;
    const double damping = is_measured ? measured.value : saturated_damping(system);
    return {// A limit cycle is reached at the rate of the instability, however narrow its line.
            .relaxation = std::max(time_of_rate(std::max(damping, -expected.damping)),
                                   time_of_rate(expected.total_damping)),
            .lifetime = is_measured || expected.damping > 0 ? time_of_rate(damping) : 0,
            // Aliasing hides these two from the measurement itself.
            .frequency = expected.frequency,
            .decay = std::max({is_measured ? damping : 0, expected.damping, 0.0})};
}

double total_decay(const CyclicSystem& system) {
    return linear_noise_modes(system.rates).total_damping;
}

Flags CyclicChecks::flags(const Settings& settings, const Measurement& measurement,
                          const Row& row) const {
    const Rates rates = rates_at(measurement.conditions());
    if (!measurement.stochastic) {
        return flag_if((row.flags() & empty_lattice) == 0 && species_start_alike(settings.start) &&
                           !settings.placer && rates.mu < rates.hopf_mu(),
                       grown_from_rounding);
    }
    // Work from format 1 has no sums to tell, and without mutation extinction is certain in time.
    return flag_if(settings.observation->measures("modes") &&
                       row["stationarity_realisations"] == 0 && row.realisations() > 0 &&
                       rates.mu == 0,
                   extinct);
}

std::vector<Advice> CyclicChecks::advise(const Settings& settings,
                                         const std::vector<Row>& points) const {
    auto advice = missing_mode_advice(
        settings, settings.observation->measures("modes") ? points : std::vector<Row>{});
    const Rates rates = rates_at(settings.conditions_at(dearest_point(settings)));
    if (std::ranges::min(settings.swept.back()) == 1 && rates.beta + rates.sigma + rates.zeta > 0) {
        advice.push_back(
            {"idle",
             "at capacity = 1, beta, sigma and zeta do nothing: they act between two slots of one "
             "cell; use capacity = 2 or more"});
    }
    return advice;
}

}  // namespace rpswave
