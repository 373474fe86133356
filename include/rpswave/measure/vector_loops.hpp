#pragma once

#include <array>
#include <span>

#include "rpswave/model/system.hpp"

namespace rpswave {

// The loops over every count of a record, for the best instruction set. Each value is treated
// alone or as an integer, so the bits do not depend on that choice.

/// field[cell] = (values[3 · cell] − mean) · weight
void take_species(const Count* values, double mean, double weight, std::span<double> field);
void take_species(const double* values, double mean, double weight, std::span<double> field);

/// From [cell][species] to [species][cell].
void split_species(const Count* values, std::span<double> planes);
void split_species(const double* values, std::span<double> planes);

/// Each species' sum.
std::array<double, species_count> count_species(std::span<const Count> values);

}  // namespace rpswave
