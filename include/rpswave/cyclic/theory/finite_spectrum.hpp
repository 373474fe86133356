#pragma once

#include "rpswave/cyclic/theory/finite_n.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {

/// Averaged over each of the first `shells`. Nothing if some mode would not decay.
std::optional<TheorySpectrum> finite_spectrum(const FiniteSolution& solution,
                                              const Sampling& sampling, std::size_t shells);

/// The finite-N theory's row of the model's list.
Theory finite_theory();

}  // namespace rpswave
