#include "rpswave/cyclic/theory/finite_n.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "rpswave/cyclic/theory/linear_noise.hpp"

namespace rpswave {
namespace {

// The rule of validity, which is empirical.
constexpr double most_screening = 0.3;
constexpr double most_detuning = 0.25;
constexpr double most_slowing = 0.2;
constexpr double most_shift = 1.0 / 3;

constexpr double settled_within = 1e-4;

Lorentzians corrected_modes(const PairClosure& closure, std::size_t waves) {
    Lorentzians lines;
    for (std::size_t wave = 0; wave < waves; ++wave) {
        lines.push_back(
            {closure.corrected(total_mode, wave), closure.corrected(cyclic_mode, wave)});
    }
    return lines;
}

bool is_physical(const std::array<Lorentzian, 2>& modes) {
    const auto& [total, cyclic] = modes;
    return total.damping > 0 && cyclic.damping > 0 && cyclic.noise > 0 &&
           total.noise > -1e-12 * cyclic.noise;
}

void take_pass(const PairClosure& closure, const Lorentzians& lines, FiniteSolution& solution) {
    if (const auto line = closure.memory(cyclic_mode, 0).line()) {
        solution.closure = closure;
        solution.status = FiniteStatus::holds;
        solution.line = *line;
        solution.variance = 0;
        for (std::size_t wave = 0; wave < lines.size(); ++wave) {
            const auto& [total, cyclic] = lines[wave];
            solution.variance += solution.wavenumbers->waves[wave].share *
                                 (total.variance() + 2 * cyclic.variance()) / 3;
        }
    }
}

/// Screening, detuning and slowing, each as a share of its limit.
std::array<double, 3> strains(const FiniteSolution& solution, const Rates& rates) {
    const double hopf = rates.hopf_frequency();
    return {solution.closure->screening() / most_screening,
            solution.closure->detuning() / most_detuning,
            hopf > 0 ? (1 - solution.line.imag() / hopf) / most_slowing : 0};
}

/// The lattices on the way to one, each twice as wide as the last.
std::vector<Lattice> growing_lattices(const Lattice& lattice) {
    std::vector<Lattice> lattices;
    for (Lattice small{lattice.dimensions == 1 ? 16U : 8U, lattice.dimensions};
         2 * small.side <= lattice.side && 2 * small.cells() <= most_finite_cells;
         small.side *= 2) {
        lattices.push_back(small);
    }
    const Lattice largest{lattice.dimensions == 1
                              ? most_finite_cells
                              : static_cast<std::size_t>(std::sqrt(most_finite_cells)),
                          lattice.dimensions};
    lattices.push_back(lattice.cells() <= most_finite_cells ? lattice : largest);
    return lattices;
}

/// dμ*/d(1/N), by central differences of the margin.
double mu_star_slope(Rates rates, const Lattice& lattice, const Criterion& criterion,
                     double linear) {
    const Wavenumbers wavenumbers(lattice);
    const double in_mu = 1e-4 * (linear - rates.hopf_mu());
    constexpr double in_size = 1e-6;
    rates.mu = linear;
    const auto at_size = [&](double inverse_capacity) {
        const PairClosure closure(rates, inverse_capacity, wavenumbers,
                                  linear_lorentzians(rates, wavenumbers), false);
        return criterion.margin(fitted_modes(closure, criterion.kind == Criterion::Kind::length));
    };
    const double by_size = (at_size(in_size) - at_size(-in_size)) / in_size;
    const auto at_mu = [&](double mu) {
        rates.mu = mu;
        return criterion.margin(linear_noise_modes(rates));
    };
    return -by_size / ((at_mu(linear + in_mu) - at_mu(linear - in_mu)) / in_mu);
}

}  // namespace

Modes fitted_modes(const PairClosure& closure, bool with_diffusion) {
    const Memory cyclic = closure.memory(cyclic_mode, 0);
    const Memory total = closure.memory(total_mode, 0);
    const bool silent = total.is_silent_beside(cyclic);
    const Complex line = cyclic.line().value_or(not_a_number);
    const double total_damping =
        (silent ? total.dressed : total.line().value_or(not_a_number)).real();
    Modes modes{total_damping, silent ? 0 : 2 * total.variance * total_damping, line.real(),
                line.imag(), 2 * cyclic.variance * line.real()};
    if (const auto& waves = closure.wavenumbers().waves; with_diffusion && waves.size() > 1) {
        const Complex next = closure.memory(cyclic_mode, 1).line().value_or(not_a_number);
        modes.diffusion = (next - line).real() / waves[1].q;
    }
    return modes;
}

FiniteSolution first_order_solution(const CyclicSystem& system) {
    FiniteSolution solution(system.lattice);
    const Lorentzians linear = linear_lorentzians(system.rates, *solution.wavenumbers);
    const PairClosure closure(system.rates, 1.0 / system.capacity, *solution.wavenumbers, linear,
                              false);
    take_pass(closure, corrected_modes(closure, linear.size()), solution);
    return solution;
}

FiniteSolution resummed_solution(const CyclicSystem& system) {
    const Rates& rates = system.rates;
    FiniteSolution solution(system.lattice);
    Lorentzians inner = linear_lorentzians(rates, *solution.wavenumbers);
    const double linear_damping = inner[0][cyclic_mode].damping;
    // Near the Hopf line the linear modes are far too strong to start from.
    for (auto& modes : inner) {
        modes[cyclic_mode].damping += std::max(0.0, rates.hopf_frequency() / 4 - linear_damping);
    }
    for (int pass = 0; pass < 500 && std::ranges::all_of(inner, is_physical); ++pass) {
        const PairClosure closure(rates, 1.0 / system.capacity, *solution.wavenumbers, inner, true);
        const Lorentzians outer = corrected_modes(closure, inner.size());
        solution.correlation_length =
            std::sqrt(std::max(rates.hop, rates.swap) / inner[0][cyclic_mode].damping);
        double change = 0;
        for (std::size_t wave = 0; wave < inner.size(); ++wave) {
            for (const ModeKind kind : {total_mode, cyclic_mode}) {
                const Lorentzian& before = inner[wave][kind];
                const Lorentzian& after = outer[wave][kind];
                change = std::max(
                    {change, std::abs(after.damping / before.damping - 1),
                     std::abs(after.noise - before.noise) / inner[wave][cyclic_mode].noise});
            }
        }
        if (change < 1e-8 && std::ranges::all_of(outer, is_physical)) {
            take_pass(closure, outer, solution);
            break;
        }
        // Whole steps would overshoot, the more so the more of the damping is the loops' own.
        const double step =
            1 / (1 + 2 * change + 2 * std::abs(1 - linear_damping / inner[0][cyclic_mode].damping));
        for (std::size_t wave = 0; wave < inner.size(); ++wave) {
            for (const ModeKind kind : {total_mode, cyclic_mode}) {
                Lorentzian& line = inner[wave][kind];
                line.damping += step * (outer[wave][kind].damping - line.damping);
                line.noise += step * (outer[wave][kind].noise - line.noise);
            }
        }
    }
    if (solution.closure) {
        const auto [screening, detuning, slowing] = strains(solution, rates);
        solution.status = screening > 1  ? FiniteStatus::screening
                          : detuning > 1 ? FiniteStatus::detuning
                          : slowing > 1  ? FiniteStatus::slowing
                                         : FiniteStatus::holds;
    }
    return solution;
}

FiniteSolution finite_solution(const CyclicSystem& system, bool whole) {
    FiniteSolution last({});
    if (!has_stationary_theory(system.rates)) {
        last.status = FiniteStatus::unstable;
        return last;
    }
    const bool fits = system.lattice.cells() <= most_finite_cells;
    for (const Lattice& lattice : growing_lattices(system.lattice)) {
        const FiniteSolution before =
            std::exchange(last, resummed_solution({system.rates, lattice, system.capacity}));
        if (lattice == system.lattice) {
            return last;
        }
        // Passes that fail take longest, and more room would not help these.
        if (!before.closure && !last.closure &&
            10 * before.correlation_length < static_cast<double>(lattice.side)) {
            return last;
        }
        if (!before.closure || !last.closure) {
            continue;
        }
        const double strain = std::ranges::max(strains(last, system.rates));
        const double its_change =
            std::abs(strain - std::ranges::max(strains(before, system.rates)));
        if (strain > 1 + 3 * its_change) {
            return last;
        }
        if (std::abs(last.variance / before.variance - 1) < settled_within &&
            std::abs(last.line - before.line) < settled_within * last.line.real()) {
            if (whole && fits) {
                return resummed_solution(system);
            }
            last.status = last.status == FiniteStatus::holds && !fits ? FiniteStatus::no_spectrum
                                                                      : last.status;
            return last;
        }
    }
    last.status = last.closure ? FiniteStatus::unsettled : last.status;
    return last;
}

double finite_mu_star(const CyclicSystem& system, const Criterion& criterion) {
    const double linear = criterion.theory_mu_star(system.rates);
    if (std::isnan(linear)) {
        return linear;
    }
    const auto shift_on = [&](const Lattice& lattice) {
        return mu_star_slope(system.rates, lattice, criterion, linear) / system.capacity;
    };
    // Its cost grows only as the cells do.
    const Lattice largest{system.lattice.dimensions == 1 ? 4096U : 64U, system.lattice.dimensions};
    const bool fits = system.lattice.side <= largest.side;
    const double shift = shift_on(fits ? system.lattice : largest);
    const double gap = linear - system.rates.hopf_mu();
    const bool settled =
        fits || std::abs(shift - shift_on({largest.side / 2, largest.dimensions})) <
                    10 * settled_within * gap;
    return settled && std::abs(shift) <= most_shift * gap ? linear + shift : not_a_number;
}

}  // namespace rpswave
