// The loops over every count of a record, for the best instruction set. No sum runs along a vector,
// so the bits do not depend on that choice.
#pragma once

#include <cstdint>
#include <span>

#include "rpswave/measure/fft.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// words[i] |= counts[i] << shift. A shift of 0 clears the word first.
void shift_into_words(std::span<const Count> counts, int shift, std::uint64_t* words);

/// A block of a `PackRecord`: as many planes of words as a count has bytes.
struct WordBlock {
    const std::uint64_t* words;
    std::size_t places;
    std::size_t bytes;
};
/// As `Record::read`.
void widen_words(const WordBlock& block, std::size_t place, std::size_t step, double* out);

/// For each time of a block, the sum over cells whose counts are `step` places apart, and the sum
/// of their squared deviations from their mean.
void sum_and_spread(const double* counts, std::size_t cells, std::size_t step, double* sums,
                    double* spreads);

/// Likewise, the sum of the squared differences between neighbours in a row, without the last edge.
void sum_squared_steps(const double* counts, const Lattice& lattice, std::size_t step,
                       double* sums);

/// values[cell][time] −= centres[time]
void subtract_centres(const double* centres, std::span<double> values);

/// Two real fields were transformed as the two parts of a complex one, four times over. This
/// writes each of the first modes of all eight, times twice its weight, to a row of `series`.
/// `opposites` has the index of −n for each mode n, and `places` its own.
struct PairedModes {
    const Complex* transformed;  ///< [mode][4]
    std::span<const std::uint32_t> places, opposites;
};
void separate_modes(const PairedModes& modes, const double* weights, Complex* series,
                    std::size_t stride);

/// power[m] += |z[m]|², and with `mirrored` also |z[−m]|².
void add_squares(std::span<const Complex> z, bool mirrored, std::span<double> power);

/// sums[m] += conj(first[m]) · second[m]
void add_cross_power(std::span<const Complex> first, std::span<const Complex> second,
                     std::span<Complex> sums);

}  // namespace rpswave
