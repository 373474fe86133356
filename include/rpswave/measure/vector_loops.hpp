// The loops over every count of a record, for the best instruction set. No sum runs along a vector,
// so the bits do not depend on that choice.
#pragma once

#include <cstdint>
#include <span>

#include "rpswave/measure/fft.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// Writes each count in 1, 2 or 4 bytes.
void narrow_counts(std::span<const Count> counts, std::size_t bytes, std::uint8_t* out);

/// As many rows of such counts as fit in a word.
struct NarrowTimes {
    const std::uint8_t* first;
    std::size_t row_bytes;
    std::size_t bytes;
};
/// Word i gets count i of each row, the first row in its lowest bits.
void join_times(const NarrowTimes& times, std::span<std::uint64_t> words);

/// A block of a `PackRecord`: as many planes of words as a count has bytes.
struct WordBlock {
    const std::uint64_t* words;
    std::size_t places;
    std::size_t bytes;
};
/// As `Record::read`.
void widen_words(const WordBlock& block, std::size_t place, std::size_t step, double centre,
                 double* out);

/// For each time of a block, the sum over cells whose counts are `step` places apart, and the sum
/// of their squared deviations from their mean.
void sum_and_spread(const double* counts, std::size_t cells, std::size_t step, double* sums,
                    double* spreads);

/// Likewise, the sum of the squared differences between neighbours in a row, without the last edge.
void sum_squared_steps(const double* counts, const Lattice& lattice, std::size_t step,
                       double* sums);

/// Two real fields were transformed as the two parts of a complex one, four times over. This
/// writes each of the first modes of all eight, times twice its weight, to a row of `series`.
/// `opposites` has the index of −n for each mode n, and `places` its own.
struct PairedModes {
    const Complex* transformed;  ///< [mode][4]
    std::span<const std::uint32_t> places, opposites;
};
void separate_modes(const PairedModes& modes, const double* weights, Complex* series,
                    std::size_t stride);

struct SquaresTerm {
    bool mirrored;  ///< |z[−m]|² is added too
    bool is_first;  ///< the power so far is taken as 0
    double scale;
};
/// power[m] = (power[m] + |z[m]|²) × scale
void add_squares(std::span<const Complex> z, SquaresTerm term, std::span<double> power);

/// sums[m] += conj(first[m]) · second[m]
void add_cross_power(std::span<const Complex> first, std::span<const Complex> second,
                     std::span<Complex> sums);

}  // namespace rpswave
