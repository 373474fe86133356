#pragma once

#include "rpswave/cyclic/rates.hpp"
#include "rpswave/model/model.hpp"

// The built-in model: three species, each of which preys on the next.
namespace rpswave {

inline constexpr std::size_t cyclic_species = 3;

/// The places of its parameters in a `Point`.
enum CyclicParameter : std::size_t {
    beta_at,
    sigma_at,
    zeta_at,
    mu_at,
    delta_at,
    exchange_at,
    capacity_at
};

const Model& cyclic_model();

Rates rates_at(const Conditions& conditions);

/// A system of the built-in model, with its rates by name. Its theories are written in these.
struct CyclicSystem {
    Rates rates;
    Lattice lattice;
    Count capacity = 1;

    static CyclicSystem at(const Conditions& conditions);
    operator System() const;

    std::size_t state_size() const { return lattice.cells() * cyclic_species; }
    double slots() const { return static_cast<double>(lattice.cells()) * capacity; }
};

}  // namespace rpswave
