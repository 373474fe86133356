#include "rpswave/analysis/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/analysis/comparison.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

constexpr std::size_t most_points_in_full = 3;
constexpr std::size_t most_lines = 60;

std::string shown(double value) {
    return std::isfinite(value) ? fmt::format("{:.5g}", value) : "-";
}

/// With two digits of the error.
std::string shown(const Estimate& estimate) {
    if (!(estimate.error > 1e-9 && estimate.error < 1e7)) {
        return shown(estimate.value);
    }
    const int decimals = std::max(0, 1 - static_cast<int>(std::floor(std::log10(estimate.error))));
    return fmt::format("{:.{}f} ± {:.{}f}", estimate.value, decimals, estimate.error, decimals);
}

template <class Row>
std::size_t label_width(const std::vector<Row>& rows, const auto& label_of) {
    std::size_t width = 0;
    for (std::size_t i = 0; i < std::min(rows.size(), most_lines); ++i) {
        width = std::max(width, label_of(rows[i]).size());
    }
    return width + 2;
}

std::string more_lines(std::size_t rows, const char* table) {
    return rows > most_lines ? fmt::format("… and {} more; see rpswave export --table {}\n",
                                           rows - most_lines, table)
                             : "";
}

struct Compared {
    const char* name;
    Estimate measured;
    double theory;

    Estimate ratio() const { return {measured.value / theory, measured.error / theory}; }
};

std::array<Compared, 4> comparisons(const Settings& settings, const PointSummary& point) {
    const Rates rates = settings.system_at(point.point).rates;
    const Modes modes = has_stationary_theory(rates) ? linear_noise_modes(rates) : Modes{};
    return {{{"variance", point.mean_variance, point.theory_variance},
             {"peak frequency", point.frequency, modes.frequency},
             {"peak-band power", point.peak_power, point.theory_peak_power},
             {"damping", point.damping, modes.damping}}};
}

/// The ways in which a point departs from theory by more than chance.
std::vector<std::string> departures(const Settings& settings, const PointSummary& point) {
    std::vector<std::string> found;
    for (const Compared& row : comparisons(settings, point)) {
        if (std::isfinite(row.ratio().error) && !agrees(row.measured, row.theory)) {
            const double percent = 100 * (row.ratio().value - 1);
            found.push_back(fmt::format("{} is {:g}% {}", row.name,
                                        round_to_digits(std::abs(percent), 2),
                                        percent < 0 ? "below" : "above"));
        }
    }
    const auto bins = static_cast<double>(bin_count(settings.lattice, settings.sampling));
    if (point.spectrum_chi2 > chance_chi_square(point.realisations, species_count * bins)) {
        found.emplace_back("χ² per bin is above chance");
    }
    return found;
}

bool can_judge(const PointSummary& point) {
    return point.theory_variance > 0 && point.realisations >= 8;
}

std::string verdict(const Settings& settings, const PointSummary& point) {
    const System system = settings.system_at(point.point);
    if (!has_stationary_theory(system.rates)) {
        return "There is no stationary theory to compare with: the fixed point is not stable.\n";
    }
    if (!can_judge(point)) {
        return "There are too few realisations or samples to compare with theory.\n";
    }
    const auto found = departures(settings, point);
    if (found.empty()) {
        return "Simulation and theory agree, within the errors or to 1%.\n";
    }
    const double swing =
        std::sqrt(point.theory_variance / system.capacity) / system.rates.fixed_point();
    const bool settled = settings.sampling.burn_in * linear_noise_modes(system.rates).damping > 2;
    return fmt::format(
        "Simulation and theory differ: {}.\n"
        "The simulation is exact; linear-noise theory is the limit of large N. Here densities\n"
        "swing by {:.2g}% of their mean, and the nonlinear terms that the theory drops damp and\n"
        "shift the peak. The gap closes with a larger capacity, or with mu further above mu_H.\n{}",
        fmt::join(found, ", "), 100 * swing,
        settled ? "" : "The short burn-in may account for some of it too.\n");
}

std::string describe_in_full(const Settings& settings, const PointSummary& point) {
    std::string text =
        fmt::format("{}: {}\n  {:<18}{:<24}{:<12}ratio\n", settings.label(point.point),
                    counted(point.realisations, "realisation"), "", "simulated", "theory");
    for (const Compared& row : comparisons(settings, point)) {
        text += fmt::format("  {:<18}{:<24}{:<12}{}\n", row.name, shown(row.measured),
                            shown(row.theory), shown(row.ratio()));
    }
    text +=
        fmt::format("  {:<18}{}\n", "χ² per bin", shown(round_to_digits(point.spectrum_chi2, 3)));
    return text + verdict(settings, point);
}

std::string curve_outcome(const Settings& settings, const CurveSummary& curve) {
    switch (curve.status()) {
        case CurveStatus::found:
            return shown(curve.mu_star);
        case CurveStatus::no_crossing:
            return "none: no crossing in this range of mu";
        case CurveStatus::budget_spent:
            return fmt::format("none: the budget of {} ended first; raise it and run again",
                               settings.budget);
        case CurveStatus::unresolved:
            return "none: the modes were not resolved; use a shorter interval or more data";
        case CurveStatus::unfinished:
            return "not yet known";
        default:
            return "-";
    }
}

/// In full for a few points, a line each for more.
std::string describe_points(const Settings& settings, const std::vector<PointSummary>& points) {
    std::string text;
    if (points.size() <= most_points_in_full) {
        for (const auto& point : points) {
            text += describe_in_full(settings, point);
        }
        return text;
    }
    const auto label_of = [&](const PointSummary& point) { return settings.label(point.point); };
    const std::size_t width = label_width(points, label_of);
    constexpr auto line = "{:<{}}{:<8}{:<22}{:<21}{:<20}{:<8}{}\n";
    text = fmt::format(line, "", width, "done", "variance / theory", "frequency", "peak / theory",
                       "χ²", "");
    std::size_t judged = 0;
    std::size_t agreeing = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const auto& point = points[i];
        const auto rows = comparisons(settings, point);
        const bool agreed = can_judge(point) && departures(settings, point).empty();
        judged += can_judge(point) ? 1U : 0U;
        agreeing += agreed ? 1U : 0U;
        if (i < most_lines) {
            text +=
                fmt::format(line, label_of(point), width, point.realisations,
                            shown(rows[0].ratio()), shown(point.frequency), shown(rows[2].ratio()),
                            shown(round_to_digits(point.spectrum_chi2, 3)),
                            agreed             ? "agrees"
                            : can_judge(point) ? "differs"
                                               : "-");
        }
    }
    return text + more_lines(points.size(), "summary") +
           fmt::format(
               "Simulation agrees with theory at {} of the {} points that can be compared.{}\n",
               agreeing, judged,
               agreeing < judged ? " The theory holds only for large N, away from mu_H." : "");
}

std::string describe_curves(const Settings& settings, const std::vector<CurveSummary>& curves) {
    const Criterion& criterion = settings.criterion;
    const auto label_of = [&](const CurveSummary& curve) {
        return settings.label(curve.curve, false);
    };
    const std::size_t width = label_width(curves, label_of);
    constexpr auto line = "{:<{}}{:<11}{:<11}{:<14}{}\n";
    std::string text = fmt::format("mu* by the criterion '{}'{}\n", criterion.name(),
                                   criterion.kind == Criterion::Kind::peak
                                       ? ""
                                       : fmt::format(", threshold {}", criterion.threshold));
    text += fmt::format(line, "", width, "mu_H", "theory", "realisations", "simulated");
    for (std::size_t i = 0; i < std::min(curves.size(), most_lines); ++i) {
        text += fmt::format(line, label_of(curves[i]), width, shown(curves[i].hopf),
                            shown(curves[i].theory), curves[i].realisations,
                            curve_outcome(settings, curves[i]));
    }
    return text + more_lines(curves.size(), "mustar");
}

std::string describe_theory(const Settings& settings, const std::vector<CurveSummary>& curves) {
    const auto label_of = [&](const CurveSummary& curve) {
        return settings.label(curve.curve, false);
    };
    const std::size_t width = label_width(curves, label_of);
    constexpr auto line = "{:<{}}{:<11}{:<11}{:<11}{}\n";
    const auto& [peak, quality, length] = Criterion::names;
    std::string text = fmt::format(
        "Analytical mu* by each criterion, with threshold {}; the file has that by '{}'\n",
        settings.criterion.threshold, settings.criterion.name());
    text += fmt::format(line, "", width, "mu_H", peak, quality, length);
    for (std::size_t i = 0; i < std::min(curves.size(), most_lines); ++i) {
        const auto by = [&](Criterion::Kind kind) {
            const Criterion criterion{kind, settings.criterion.threshold};
            return shown(criterion.theory_mu_star(settings.system_at(curves[i].curve).rates));
        };
        text += fmt::format(line, label_of(curves[i]), width, shown(curves[i].hopf),
                            by(Criterion::Kind::peak), by(Criterion::Kind::quality),
                            by(Criterion::Kind::length));
    }
    return text + more_lines(curves.size(), "mustar");
}

}  // namespace

std::string describe_model(const Settings& settings, bool searching) {
    std::vector<Rates> rates;
    std::size_t unstable = 0;
    for (const Point& point : settings.points()) {
        rates.push_back(settings.system_at(point).rates);
        unstable += has_stationary_theory(rates.back()) ? 0U : 1U;
    }
    const auto range = [&](auto quantity) {
        const auto [low, high] = std::ranges::minmax(rates, {}, quantity);
        const std::string from = shown(std::invoke(quantity, low));
        const std::string to = shown(std::invoke(quantity, high));
        return from == to ? from : from + " to " + to;
    };
    std::string text = fmt::format("Hop rate h = {}, swap rate x = {}, mu_H = {}, omega_H = {}\n",
                                   range(&Rates::hop), range(&Rates::swap), range(&Rates::hopf_mu),
                                   range(&Rates::hopf_frequency));
    if (unstable > 0 && !searching) {
        text += fmt::format(
            "{} of {} points have mu <= mu_H or beta = 0. The fixed point is not stable there, so "
            "there is no stationary theory and it is stored as NaN.\n",
            unstable, rates.size());
    }
    return text;
}

std::string describe_result(const Settings& settings, const std::string& command,
                            const Tables& tables) {
    if (command == "theory") {
        return describe_theory(settings, tables.curves);
    }
    if (command == "mustar") {
        return describe_curves(settings, tables.curves);
    }
    if (command == "meanfield") {
        std::string text;
        for (std::size_t i = 0; i < std::min(tables.points.size(), most_lines); ++i) {
            const auto& [a, b, c] = tables.points[i].density;
            text += fmt::format("{}: mean densities {}, {}, {}\n",
                                settings.label(tables.points[i].point), shown(a.value),
                                shown(b.value), shown(c.value));
        }
        return text + more_lines(tables.points.size(), "summary");
    }
    const bool mu_swept = settings.swept[Parameter::mu].size() > 1;
    return describe_points(settings, tables.points) +
           (mu_swept ? "\n" + describe_curves(settings, tables.curves) : "");
}

}  // namespace rpswave
