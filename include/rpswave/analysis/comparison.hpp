#pragma once

#include "rpswave/measure/tally.hpp"

namespace rpswave {

/// The mean of a spectrum [shell][frequency] over a band at k = 0; NaN for an empty band.
double band_mean(std::span<const double> spectrum, Band band);

/// χ² per bin of measured spectra [species][shell][frequency] against a sampled theory, without
/// the two bins that subtracting the mean touches.
double chi_square_per_bin(std::span<const double> power, std::span<const double> error,
                          std::span<const double> theory);

/// The most that χ² per bin reaches by chance. Its mean exceeds 1 because the errors are
/// themselves estimated, from periodograms as skewed as an exponential.
double chance_chi_square(double realisations, double bins);

/// Whether a measurement is within chance (3.5 standard errors) of a prediction, or 1%.
bool agrees(const Estimate& measured, double predicted);

}  // namespace rpswave
