#pragma once

#include <array>
#include <span>

#include "rpswave/cyclic/modes/snapshot_drift.hpp"
#include "rpswave/measure/fft.hpp"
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

/// What the three species' planes leave of `capacity`.
void count_vacancies(std::span<const double> species, double capacity, std::span<double> vacancies);

using ContentPlanes = std::array<const double*, content_count>;

/// For each content and cell, the sum over the ends of its edges. Untouched if there are none.
void sum_neighbours(const Lattice& lattice, const ContentPlanes& planes, std::span<double> sums);

/// For each cell, the sums of the terms: three planes of drift, and two of noise.
void sum_terms(const SnapshotDrift::Terms& terms, const ContentPlanes& planes,
               std::span<const double> neighbours, std::span<double> drift,
               std::span<double> noise);

/// sums[m] += conj(first[m]) · second[m]
void add_cross_power(std::span<const Complex> first, std::span<const Complex> second,
                     std::span<Complex> sums);

/// Adds in an order that is the same for every instruction set.
double sum_in_lanes(std::span<const double> values);

/// From the planes of A, B and C to their sum, and to A + wB + w²C with w = exp(−2πi/3), which
/// turns with positive frequency.
void to_modes(std::span<const double> planes, std::span<double> total, std::span<Complex> cyclic);

}  // namespace rpswave
