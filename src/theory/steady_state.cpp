#include "rpswave/theory/steady_state.hpp"

#include <algorithm>
#include <map>

#include "rpswave/measure/shells.hpp"
#include "rpswave/theory/fluctuations.hpp"
#include "rpswave/theory/uniform_flow.hpp"

namespace rpswave {
namespace {

/// The q of each wave, with its share of all, and q = 0 first. On a very large lattice, some
/// thousands stand for the rest, and include the longest and the shortest.
std::map<double, double> waves_to_check(const Lattice& lattice) {
    const std::size_t most_side = lattice.dimensions == 1 ? 8192 : 128;
    const Lattice bounded{std::min(lattice.side, most_side), lattice.dimensions};
    std::map<double, double> shares{{laplacian_weight(1 % lattice.side, lattice.side), 0}};
    for (const auto& mode : Shells(bounded).modes) {
        shares[mode.q] += mode.copies() / static_cast<double>(bounded.cells());
    }
    return shares;
}

bool has_lost_a_species(const System& system, const Eigen::VectorXd& densities) {
    for (Content species = 0; species < system.species; ++species) {
        if (densities[species] < (system.can_reappear(species) ? 1e-13 : 1e-7)) {
            return true;
        }
    }
    return false;
}

Stability check_waves(const System& system, const RestingPoint& rest, SteadyState& state) {
    const Fluctuations fluctuations(system, rest.densities);
    double variance = 0;
    for (const auto& [q, share] : waves_to_check(system.lattice)) {
        const auto wave = fluctuations.at(q);
        const Eigen::VectorXcd rates = wave.rates();
        if (rates.size() == 0) {
            continue;
        }
        std::vector<std::complex<double>> sorted(rates.data(), rates.data() + rates.size());
        std::ranges::sort(sorted, std::greater(), [](auto rate) { return rate.real(); });
        const double growth = sorted[0].real();
        // A conserved sum relaxes by diffusion alone, which is very slow at a small q.
        const double rounding = (q == 0 ? 1e-10 : 1e-15) * rates.cwiseAbs().maxCoeff();
        if (growth > rounding) {
            return q > 0                                   ? Stability::unstable_wavenumber
                   : std::abs(sorted[0].imag()) > rounding ? Stability::cycle
                                                           : Stability::unstable;
        }
        if (growth >= -rounding) {
            return Stability::neutral;
        }
        if (q == 0) {
            for (const auto rate : sorted) {
                state.uniform_rates.emplace_back(
                    rate.real(), std::abs(rate.imag()) > rounding ? std::abs(rate.imag()) : 0);
            }
        }
        state.least_damping = std::min(state.least_damping, -growth);
        variance += share * wave.variances().mean();
    }
    state.variance = variance;
    return rest.is_approached ? Stability::holds : Stability::cycle;
}

SteadyState find_steady_state(const System& system) {
    const RestingPoint rest = resting_point(system);
    SteadyState state{Stability::cycle,
                      {rest.densities.data(), rest.densities.data() + system.species}};
    if (rest.densities.allFinite()) {
        const bool has_ended = has_lost_a_species(system, rest.densities) ||
                               uniform_event_rate(system, rest.densities) == 0;
        state.stability = !has_ended           ? check_waves(system, rest, state)
                          : rest.is_approached ? Stability::absorbing
                                               : Stability::cycle;
    }
    state.event_rate = state.stability == Stability::holds
                           ? uniform_event_rate(system, rest.densities)
                           : start_event_rate(system);
    return state;
}

}  // namespace

double start_event_rate(const System& system) {
    return uniform_event_rate(
        system, Eigen::Map<const Eigen::VectorXd>(system.start_densities.data(),
                                                  std::ssize(system.start_densities)));
}

SteadyState steady_state(const System& system) {
    static std::map<std::vector<double>, SteadyState> remembered;
    std::vector<double> key = system.signature;
    key.insert(key.end(), system.start_densities.begin(), system.start_densities.end());
    key.insert(key.end(), {static_cast<double>(system.lattice.side),
                           static_cast<double>(system.lattice.dimensions)});
    if (!remembered.contains(key)) {
        if (remembered.size() * key.size() > 1 << 21) {
            remembered.clear();
        }
        remembered.emplace(key, find_steady_state(system));
    }
    return remembered.at(key);
}

}  // namespace rpswave
