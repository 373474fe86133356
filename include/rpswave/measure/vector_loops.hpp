#pragma once

#include <array>
#include <span>

#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/snapshot_drift.hpp"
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

/// Copies the three species' planes, and makes a fourth of what they leave of `capacity`.
void add_vacancies(std::span<const double> species, double capacity, std::span<double> contents);

/// For each cell, the sums of the terms: three planes of drift, and two of noise unless it is
/// empty.
void sum_terms(std::span<const SnapshotDrift::Term> terms, std::span<const double> first,
               std::span<const double> second, std::span<double> drift, std::span<double> noise);

/// Each cell gains its own flux, and loses that of the cell `step` before it in its `run`.
void add_flux(std::span<const double> flux, std::size_t step, std::size_t run,
              std::span<double> drift);

/// Adds in an order that is the same for every instruction set.
double sum_in_lanes(std::span<const double> values);

/// From the planes of A, B and C to their sum, and to A + wB + w²C with w = exp(−2πi/3), which
/// turns with positive frequency.
void to_modes(std::span<const double> planes, std::span<double> total, std::span<Complex> cyclic);

}  // namespace rpswave
