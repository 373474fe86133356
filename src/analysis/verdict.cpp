#include "rpswave/analysis/verdict.hpp"

#include <fmt/format.h>

#include <cmath>

#include "rpswave/analysis/comparison.hpp"
#include "rpswave/config/sizes.hpp"

namespace rpswave {

std::array<Comparison, 4> comparisons(const PointSummary& point, std::size_t theory) {
    const Predicted& predicted = point.theory[theory].predicted;
    const Predicted& accuracy = theories()[theory].accuracy;
    return {{{"variance", point.mean_variance, predicted.variance, accuracy.variance},
             {"peak frequency", point.frequency, predicted.frequency, accuracy.frequency},
             {"peak-band power", point.peak_power, predicted.peak_power, accuracy.peak_power},
             {"damping", point.damping, predicted.damping, accuracy.damping}}};
}

Verdict judge(const Settings& settings, const PointSummary& point, std::size_t theory) {
    const auto& [predicted, chi2] = point.theory[theory];
    if (predicted.obstacle != 0 && std::isnan(predicted.variance)) {
        return {
            Verdict::Kind::no_theory,
            theories()[theory].obstacles.at(static_cast<std::size_t>(predicted.obstacle)).meaning};
    }
    if (!(predicted.variance > 0) || point.realisations < 8) {
        return {Verdict::Kind::too_little_data, {}};
    }
    for (const Comparison& row : comparisons(point, theory)) {
        if (std::isfinite(row.ratio().error) &&
            !agrees(row.measured, row.predicted, row.accuracy, point.realisations)) {
            const double percent = 100 * (row.ratio().value - 1);
            return {Verdict::Kind::differs,
                    fmt::format("{} is {:g}% {}", row.name, round_to_digits(std::abs(percent), 2),
                                percent < 0 ? "below" : "above")};
        }
    }
    if (theories()[theory].exact_in_limit &&
        chi2 > chance_chi_square(point.realisations, species_count * spectrum_bins(settings))) {
        return {Verdict::Kind::differs, "χ² per bin is above chance"};
    }
    return {Verdict::Kind::agrees, {}};
}

}  // namespace rpswave
