#pragma once

#include <array>
#include <span>

#include "rpswave/cyclic/theory/wavenumbers.hpp"

namespace rpswave {

/// For each wave k, the means over p₁ + p₂ + p₃ = k of C₁C₂/Σγ and of C₁C₂C₃/Σγ, where C is a
/// variance, and Σγ adds the dampings of those three and of k.
std::vector<std::array<double, 2>> triple_sums(const Wavenumbers& wavenumbers,
                                               std::span<const double> dampings,
                                               std::span<const double> variances);

}  // namespace rpswave
