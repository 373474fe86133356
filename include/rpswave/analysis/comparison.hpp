#pragma once

#include <span>

#include "rpswave/stats/estimate.hpp"

namespace rpswave {

/// χ² per bin of measured spectra [species][shell][frequency] against a sampled theory, without
/// the two bins that subtracting the mean touches, or those where a conserved sum leaves no power.
double chi_square_per_bin(std::span<const double> power, std::span<const double> error,
                          std::span<const double> theory, std::size_t species);

/// The most that χ² per bin reaches by chance. Its mean exceeds 1 because the errors are
/// themselves estimated, from periodograms as skewed as an exponential.
double chance_chi_square(double realisations, double bins);

/// Whether a measurement is within chance (as rare as 3.5 known errors) of a prediction, or within
/// the prediction's relative `accuracy`.
bool agrees(const Estimate& measured, double predicted, double accuracy, double realisations);

}  // namespace rpswave
