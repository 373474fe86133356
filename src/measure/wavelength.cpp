#include "rpswave/measure/wavelength.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <vector>

#include "rpswave/random/stream.hpp"
#include "rpswave/stats/student.hpp"

namespace rpswave {
namespace {

std::size_t highest_of(std::span<const Estimate> structure) {
    return static_cast<std::size_t>(std::ranges::max_element(structure, {}, &Estimate::value) -
                                    structure.begin());
}

/// A peak must stand above k = 0, and above some longer wave too, by so many errors. The second
/// matters where a conserved total leaves nothing at k = 0.
WavelengthStatus judge_peak(std::span<const Estimate> structure, double errors) {
    constexpr double rounding = 1e-12;
    const std::size_t peak = highest_of(structure);
    const auto is_clearly_lower = [&](const Estimate& other) {
        const auto [value, error] = structure[peak];
        return value - other.value >
               errors * std::hypot(error, other.error) + rounding * std::max(1.0, value);
    };
    if (!is_clearly_lower(structure[0])) {
        return WavelengthStatus::no_peak;
    }
    if (std::ranges::any_of(structure.subspan(1, peak - 1), is_clearly_lower)) {
        return WavelengthStatus::found;
    }
    const bool falls = std::ranges::any_of(structure.subspan(peak), is_clearly_lower);
    return peak == 1 && falls ? WavelengthStatus::longest_wave : WavelengthStatus::no_peak;
}

/// The variance of the highest ring's radius, if each value were drawn again within its error.
double peak_variance(std::span<const Estimate> structure, std::span<const double> radii) {
    constexpr int draws = 400;
    constexpr double reach = 5;  // in errors; a ring that is lower still never wins
    const std::size_t peak = highest_of(structure);
    Stream noise({}, StreamId::start);
    boost::random::normal_distribution<double> normal;
    std::vector<std::pair<double, std::size_t>> highest(draws, {-infinity, peak});
    for (std::size_t ring = 0; ring < structure.size(); ++ring) {
        const auto [value, error] = structure[ring];
        if (value + reach * error >= structure[peak].value - reach * structure[peak].error) {
            for (auto& best : highest) {
                best = std::max(best, {value + error * normal(noise), ring});
            }
        }
    }
    double variance = 0;
    for (const auto& [value, ring] : highest) {
        variance += square(radii[ring] - radii[peak]) / draws;
    }
    return variance;
}

}  // namespace

Wavelength measured_wavelength(std::span<const Estimate> structure, std::span<const double> radii,
                               double length, double units) {
    if (std::ranges::any_of(structure,
                            [](const Estimate& ring) { return std::isnan(ring.error); })) {
        return {WavelengthStatus::too_few};
    }
    // Among all pairs of rings of a flat S, chance then makes a peak less than once in 200 times.
    const double sigmas =
        std::sqrt(2 * std::log(10 * square(static_cast<double>(structure.size()))));
    const double of_two_rings = 2 * units - 1;  // a difference has the freedom of both errors
    if (const WavelengthStatus status = judge_peak(structure, student_errors(sigmas, of_two_rings));
        status != WavelengthStatus::found) {
        return {status};
    }
    const double size = length / radii[highest_of(structure)];
    // A ring stands for a stretch of k, over which the true peak is spread evenly.
    const double variance = peak_variance(structure, radii) + 1.0 / 12;
    return {WavelengthStatus::found, {size, square(size) / length * std::sqrt(variance)}};
}

Wavelength exact_wavelength(std::span<const double> structure, std::span<const double> radii,
                            double length) {
    std::vector<Estimate> rings;
    for (const double value : structure) {
        rings.push_back({value, 0});
    }
    const WavelengthStatus status = judge_peak(rings, 0);
    return {status,
            {status == WavelengthStatus::found ? length / radii[highest_of(rings)] : not_a_number}};
}

}  // namespace rpswave
