#include "rpswave/analysis/verdict.hpp"

#include <fmt/format.h>

#include <cmath>
#include <tuple>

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
    Verdict worst{Verdict::Kind::within_errors, {}};
    double most_errors = 0;
    for (const Comparison& row : comparisons(point, theory)) {
        const auto [ratio, error] = row.ratio();
        const auto within = [&](double accuracy) {
            return agrees(row.measured, row.predicted, accuracy, point.realisations);
        };
        const auto kind = within(0)              ? Verdict::Kind::within_errors
                          : within(row.accuracy) ? Verdict::Kind::within_accuracy
                                                 : Verdict::Kind::differs;
        const double percent = round_to_digits(100 * std::abs(ratio - 1), 2);
        const double errors = std::abs((ratio - 1) / error);
        if (!std::isfinite(error)) {
            continue;
        }
        worst.percent = std::max(worst.percent, percent);
        if (std::tie(kind, errors) > std::tie(worst.kind, most_errors)) {
            worst.kind = kind;
            most_errors = errors;
            worst.reason = fmt::format("{} is {:g}% {} ({:.0f} errors)", row.name, percent,
                                       ratio < 1 ? "below" : "above", errors);
        }
    }
    if (worst.kind != Verdict::Kind::differs && theories()[theory].exact_in_limit &&
        chi2 > chance_chi_square(point.realisations, species_count * spectrum_bins(settings))) {
        return {Verdict::Kind::differs, "χ² per bin is above chance"};
    }
    return worst;
}

}  // namespace rpswave
