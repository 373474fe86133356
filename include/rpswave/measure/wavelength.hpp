// The wavelength of a pattern, where its structure factor has a peak that chance did not make.
#pragma once

#include <array>
#include <span>
#include <string_view>

#include "rpswave/stats/estimate.hpp"

namespace rpswave {

/// The numbers are stored in result files.
enum class WavelengthStatus { found, no_peak, longest_wave, too_few, not_measured };
inline constexpr std::array<std::string_view, 5> wavelength_status_names{
    "found", "no_peak", "longest_wave", "too_few", "not_measured"};

struct Wavelength {
    WavelengthStatus status;
    Estimate size{};
};

/// From S on the first of the rings with these radii. Its errors are taken across so many `units`.
Wavelength measured_wavelength(std::span<const Estimate> structure, std::span<const double> radii,
                               double length, double units);

/// From values that have no errors. It has none either.
Wavelength exact_wavelength(std::span<const double> structure, std::span<const double> radii,
                            double length);

}  // namespace rpswave
