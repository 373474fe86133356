#include "rpswave/analysis/verdict.hpp"

#include <fmt/format.h>

#include <cmath>
#include <tuple>

#include "rpswave/analysis/comparison.hpp"
#include "rpswave/config/sizes.hpp"
#include "rpswave/stats/packs.hpp"
#include "rpswave/support/precondition.hpp"

namespace rpswave {

Verdict judge(const Settings& settings, const Row& point, const Theory& theory) {
    precondition(!theory.compared.empty(), "a theory compares some number");
    const double first = point[theory.compared[0].predicted];
    if (const auto obstacle = point.code<std::size_t>(theory.datasets.obstacle);
        obstacle != 0 && std::isnan(first)) {
        return {Verdict::Kind::no_theory, theory.obstacles.at(obstacle).meaning};
    }
    double realisations = point.realisations();
    for (const ObservableType& type : settings.observation->observables) {
        if (type.needs_frequencies && type.realisations_in(point) > 0) {
            realisations = std::min(realisations, type.realisations_in(point));
        }
    }
    if (!(first > 0) || realisations < least_for_an_error ||
        (point.flags() & (outliers | unfinished)) != 0) {
        return {Verdict::Kind::too_little_data, {}};
    }
    const double packs = realisations / settings.plan_at(point.point()).width;
    // What the errors were taken across.
    const double units =
        !std::isnan(point["inflation"]) && packs >= least_packs_for_errors ? packs : realisations;
    Verdict worst{Verdict::Kind::within_errors, {}};
    double most_errors = 0;
    for (const Theory::Compared& row : theory.compared) {
        const Estimate measured = point.estimate(row.measured);
        const double predicted = point[row.predicted];
        const double ratio = measured.value / predicted;
        const double error = measured.error / predicted;
        const auto within = [&](double accuracy) {
            return agrees(measured, predicted, accuracy, units);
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
            worst.reason =
                fmt::format("{} is {:g}% {}", row.label, percent, ratio < 1 ? "below" : "above");
            if (std::isfinite(errors)) {
                worst.reason += fmt::format(" ({:.0f} errors)", errors);
            }
        }
    }
    // Errors that would let a factor of two pass show no agreement.
    constexpr double most_percent = 100;
    if (worst.kind == Verdict::Kind::within_errors && worst.percent > most_percent) {
        return {Verdict::Kind::too_little_data, {}};
    }
    const double bins = static_cast<double>(settings.species().size()) * spectrum_bins(settings);
    if (worst.kind != Verdict::Kind::differs && theory.exact_in_limit &&
        point[theory.datasets.chi2] > chance_chi_square(units, bins)) {
        return {Verdict::Kind::differs, "χ² per bin is above chance"};
    }
    return worst;
}

}  // namespace rpswave
