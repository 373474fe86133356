#pragma once

#include <memory>

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/theory/criterion.hpp"
#include "rpswave/cyclic/theory/pair_closure.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// The spectrum's cost grows as the square of the cells.
inline constexpr std::size_t most_finite_cells = 1024;

/// Why the finite-N theory gives no answer. The numbers are stored in result files.
enum class FiniteStatus {
    holds,
    unstable,
    no_convergence,
    screening,
    detuning,
    slowing,
    no_spectrum,  ///< the lattice is too large for it, but the other numbers hold
    unsettled,
    deterministic,
    postponed,
};

/// The finite-N theory on one lattice.
struct FiniteSolution {
    explicit FiniteSolution(const Lattice& lattice)
        : wavenumbers(std::make_unique<Wavenumbers>(lattice)) {}

    std::unique_ptr<Wavenumbers> wavenumbers;
    std::optional<PairClosure> closure;  ///< unless the passes failed
    FiniteStatus status = FiniteStatus::no_convergence;
    double correlation_length = not_a_number;  ///< rough, and known even if the passes fail
    double variance = not_a_number;
    Complex line{not_a_number, not_a_number};  ///< damping + i frequency at k = 0
};

/// The modes at k = 0 as a fit would find them. The diffusion is that of the longest wave.
Modes fitted_modes(const PairClosure& closure, bool with_diffusion);

/// Exact to order 1/N. The rule of validity is not applied.
FiniteSolution first_order_solution(const CyclicSystem& system);

/// The fixed point of the passes, with the rule of validity in its status.
FiniteSolution resummed_solution(const CyclicSystem& system);

/// The same on the smallest lattice that gives the numbers at k = 0. With `whole`, it is on the
/// system's own lattice, unless that is too large or the theory clearly fails.
FiniteSolution finite_solution(const CyclicSystem& system, bool whole);

/// μ* to first order in 1/N; NaN where that term is too large to stand alone.
double finite_mu_star(const CyclicSystem& system, const Criterion& criterion);

}  // namespace rpswave
