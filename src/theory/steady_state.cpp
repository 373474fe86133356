#include "rpswave/theory/steady_state.hpp"

#include <algorithm>
#include <map>

#include "rpswave/theory/flux.hpp"
#include "rpswave/theory/lattice_waves.hpp"
#include "rpswave/theory/other_states.hpp"
#include "rpswave/theory/path_measures.hpp"

namespace rpswave {
namespace {

/// For each content.
constexpr double effort_of_step = 500;

bool turns_at(std::complex<double> rate, const UniformFlow::Linearised& linear) {
    return std::abs(rate.imag()) > 1000 * linear.rounding;
}

/// Of the fastest mode that turns before it decays; only such a mode makes a line.
double fastest_turning(const UniformFlow::Linearised& linear) {
    double frequency = 0;
    for (const auto rate : linear.rates) {
        if (turns_at(rate, linear) && std::abs(rate.imag()) > -rate.real()) {
            frequency = std::max(frequency, std::abs(rate.imag()));
        }
    }
    return frequency;
}

/// As far as the cells are alike. `linear` is about the path's point, if it has one.
Stability uniform_stability(const UniformFlow& flow, const FlowPath& path,
                            const UniformFlow::Linearised& linear) {
    using End = FlowPath::End;
    if (path.pushed) {
        return turns_at(linear.rates[0], linear) && path.end != End::rests ? Stability::cycle
                                                                           : Stability::unstable;
    }
    if (path.end == End::undecided ||
        (!linear.rates.empty() && std::isnan(linear.rates[0].real()))) {
        return Stability::undecided;
    }
    const bool lacks_a_species =
        path.point && path.point->head(path.point->size() - 1).minCoeff() == 0;
    if (path.end == End::rests && (lacks_a_species || flow.event_rate(*path.point) == 0)) {
        return Stability::absorbing;
    }
    if (path.point && !lacks_a_species && !linear.attracts() && !linear.repels()) {
        // Rounding must be far too small to hide what the slowest reaction does.
        return linear.rounding < 1e-3 * flow.slowest_rate() ? Stability::neutral
                                                            : Stability::undecided;
    }
    if (path.end != End::rests) {
        return Stability::cycle;
    }
    return linear.repels() ? Stability::unstable : Stability::holds;
}

/// Of the whole lattice's shares: that of independent slots, and at least one individual.
Shares binomial_noise(const System& system, const Shares& shares) {
    return (shares.array() * (1 - shares.array()) / system.slots())
        .max(square(1 / system.slots()))
        .sqrt();
}

SteadyState find_steady_state(const System& system, std::span<const double> start,
                              double end_time) {
    const UniformFlow flow(system, shares_of(start));
    const FlowPath path = follow_flow(flow, flow.start());
    const auto linear = path.point ? flow.linearised(*path.point) : UniformFlow::Linearised{};
    const auto species = static_cast<Eigen::Index>(system.species);

    SteadyState state{uniform_stability(flow, path, linear)};
    state.densities.assign(system.species, not_a_number);
    if (path.point) {
        std::copy_n(path.point->data(), species, state.densities.begin());
    }
    state.event_rate = mean_event_rate(flow, path, end_time);
    state.comes_to_rest = path.end == FlowPath::End::rests && !path.pushed;
    state.freezes = state.comes_to_rest && flow.event_rate(*path.point) == 0;
    state.frequency = path.end == FlowPath::End::repeats || !path.point ? orbit_frequency(path)
                      : state.freezes                                   ? 0
                                                                        : fastest_turning(linear);
    state.effort = effort_of_step * static_cast<double>(path.steps * (system.species + 1));

    Shares noise = binomial_noise(system, path.point.value_or(path.nodes.back().shares));
    if (state.stability == Stability::holds) {
        const Fluctuations fluctuations(system, path.point->head(species));
        check_lattice_waves(system.lattice, fluctuations, state);
        const auto uniform = fluctuations.at(0);
        const Eigen::VectorXd variances = uniform.variances() / system.slots();
        for (Eigen::Index i = 0; i < species; ++i) {
            noise[i] = std::sqrt(std::max(square(noise[i]), variances[i]));
        }
        noise[species] = noise.head(species).sum();
        // Unlike the flow's, these rates leave out the modes that no noise reaches.
        const Eigen::VectorXcd rates = uniform.rates();
        for (const auto rate : rates) {
            state.uniform_rates.emplace_back(rate.real(),
                                             turns_at(rate, linear) ? std::abs(rate.imag()) : 0);
        }
        std::ranges::sort(state.uniform_rates, std::greater(),
                          [](auto rate) { return rate.real(); });
        state.stability = rates.allFinite() ? state.stability : Stability::undecided;
    }
    state.settling_time = settling_time(flow, path, noise);
    return state;
}

std::vector<double> key_of(const System& system, std::span<const double> start, double end_time) {
    std::vector<double> key{
        end_time, static_cast<double>(system.capacity), static_cast<double>(system.lattice.side),
        static_cast<double>(system.lattice.dimensions), static_cast<double>(system.species)};
    key.insert(key.end(), start.begin(), start.end());
    for (const Reaction& reaction : system.reactions) {
        auto shape = static_cast<std::size_t>(reaction.reach);
        for (std::size_t slot = 0; slot < reaction.before.size(); ++slot) {
            shape = (shape * content_count + reaction.before[slot]) * content_count +
                    reaction.after[slot];
        }
        key.insert(key.end(), {static_cast<double>(shape), reaction.rate});
    }
    return key;
}

}  // namespace

double start_event_rate(const System& system) {
    return uniform_event_rate(
        system, Eigen::Map<const Eigen::VectorXd>(system.start_densities.data(),
                                                  std::ssize(system.start_densities)));
}

SteadyState steady_state(const System& system, std::span<const double> start, double end_time) {
    constexpr std::size_t most_numbers_in_keys = 1 << 21;
    static std::map<std::vector<double>, SteadyState> remembered;
    const std::vector<double> key = key_of(system, start, end_time);
    if (const auto known = remembered.find(key); known != remembered.end()) {
        return known->second;
    }
    if (remembered.size() * key.size() > most_numbers_in_keys) {
        remembered.clear();
    }
    return remembered[key] = find_steady_state(system, start, end_time);
}

namespace {

/// Whether the cells of a random start lie on both sides of a watershed between two stable states.
bool chance_leads_elsewhere(const Measurement& measurement, const SteadyState& state) {
    constexpr double usual_offset = 2;  // in standard deviations of a cell's density
    // A conserved sum moves the end only about as far as the start.
    constexpr double far = 10;
    const System& system = measurement.system;
    const std::vector<double>& start = measurement.start_densities;
    for (std::size_t species = 0; state.stability == Stability::holds && species < start.size();
         ++species) {
        const double scatter = std::sqrt(start[species] * (1 - start[species]) / system.capacity);
        for (const double offset : {-usual_offset * scatter, usual_offset * scatter}) {
            const double moved = start[species] + offset;
            if (offset == 0 || moved <= 0 || moved >= 1) {
                continue;
            }
            // The other contents make room in proportion.
            std::vector<double> other = start;
            for (double& density : other) {
                density *= (1 - moved) / (1 - start[species]);
            }
            other[species] = moved;
            const SteadyState end = steady_state(system, other, measurement.sampling.end_time());
            if (end.stability == Stability::holds &&
                std::abs(end.densities[species] - state.densities[species]) > far * scatter) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace

SteadyState steady_state(const Measurement& measurement) {
    SteadyState state = steady_state(measurement.system, measurement.start_densities,
                                     measurement.sampling.end_time());
    if ((measurement.starts_at_random && chance_leads_elsewhere(measurement, state)) ||
        (measurement.given_start &&
         cells_lead_elsewhere(measurement.system, state, *measurement.given_start))) {
        state.stability = Stability::undecided;
    }
    return state;
}

}  // namespace rpswave
