#include "rpswave/analysis/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "rpswave/analysis/verdict.hpp"
#include "rpswave/analysis/warnings.hpp"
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

std::string trimmed_line(const std::string& line) {
    return line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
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

std::string verdict_lines(const Settings& settings, const PointSummary& point) {
    std::string text;
    std::vector<std::string> agreeing;
    for (std::size_t i = 0; i < theories().size(); ++i) {
        const Theory& theory = theories()[i];
        const auto [kind, reason] = judge(settings, point, i);
        if (kind == Verdict::Kind::too_little_data) {
            return "There are too few realisations or samples to compare with theory.\n";
        }
        if (kind == Verdict::Kind::no_theory) {
            text += fmt::format("No {} theory: {}.\n", theory.name, reason);
        } else if (kind == Verdict::Kind::differs) {
            text += fmt::format("Simulation and {} theory{} differ: {}.\n", theory.name,
                                theory.exact_in_limit ? ", the limit of large N," : "", reason);
        } else {
            agreeing.push_back(theory.name);
        }
        if (kind == Verdict::Kind::no_theory && i == 0) {
            break;  // the others build on it
        }
    }
    return agreeing.empty() ? text
                            : fmt::format("Simulation and theory agree: {}.\n{}",
                                          fmt::join(agreeing, " and "), text);
}

std::string describe_in_full(const Settings& settings, const PointSummary& point) {
    std::string text = fmt::format("{}: {}\n", settings.label(point.point),
                                   counted(point.realisations, "realisation"));
    const auto add_row = [&](std::string_view name, const std::string& simulated,
                             const auto& cell) {
        std::string line = fmt::format("  {:<18}{:<26}", name, simulated);
        for (std::size_t i = 0; i < theories().size(); ++i) {
            line += fmt::format("{:<15}", cell(i));
        }
        text += trimmed_line(line);
    };
    add_row("", "simulated", [](std::size_t i) { return theories()[i].name; });
    const auto rows = comparisons(point, 0);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        add_row(rows[row].name, shown(rows[row].measured),
                [&](std::size_t i) { return shown(comparisons(point, i)[row].predicted); });
    }
    add_row("χ² per bin", "",
            [&](std::size_t i) { return shown(round_to_digits(point.theory[i].chi2, 3)); });
    return text + verdict_lines(settings, point) +
           (point.flags() != 0
                ? fmt::format("Do not trust these numbers: {}.\n", flag_names(point.flags()))
                : "No flags were raised.\n");
}

std::string curve_outcome(const Settings& settings, const CurveSummary& curve) {
    return curve.status() == CurveStatus::found ? shown(curve.mu_star)
                                                : explain_status(settings, curve);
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
    constexpr auto line = "{:<{}}{:<7}{:<20}{:<20}{}";
    text =
        trimmed_line(fmt::format(line, "", width, "done", "frequency", "damping", "agrees with"));
    for (const auto& point : std::span(points).first(std::min(points.size(), most_lines))) {
        std::vector<std::string> agreeing;
        bool judged = false;
        for (std::size_t i = 0; i < theories().size(); ++i) {
            const auto kind = judge(settings, point, i).kind;
            judged = judged || kind == Verdict::Kind::differs;
            if (kind == Verdict::Kind::agrees) {
                agreeing.push_back(theories()[i].name);
            }
        }
        text += trimmed_line(
            fmt::format(line, label_of(point), width, point.realisations, shown(point.frequency),
                        shown(point.damping),
                        point.flags() != 0  ? "flagged: " + flag_names(point.flags())
                        : !agreeing.empty() ? fmt::format("{}", fmt::join(agreeing, ", "))
                        : judged            ? "neither"
                                            : "-"));
    }
    return text + more_lines(points.size(), "summary");
}

std::string describe_curves(const Settings& settings, const std::vector<CurveSummary>& curves) {
    const Criterion& criterion = settings.criterion;
    const auto label_of = [&](const CurveSummary& curve) {
        return settings.label(curve.curve, false);
    };
    const std::size_t width = label_width(curves, label_of);
    std::string text = fmt::format("mu* by the criterion '{}'{}\n", criterion.name(),
                                   criterion.kind == Criterion::Kind::peak
                                       ? ""
                                       : fmt::format(", threshold {}", criterion.threshold));
    const auto add_row = [&](const std::string& label, const auto& cell, const auto& spent,
                             const std::string& outcome) {
        text += fmt::format("{:<{}}", label, width);
        for (std::size_t i = 0; i < theories().size(); ++i) {
            text += fmt::format("{:<14}", cell(i));
        }
        text += fmt::format("{:<14}{}\n", spent, outcome);
    };
    add_row(
        "", [](std::size_t i) { return theories()[i].name; }, "realisations", "simulated");
    for (const auto& curve : std::span(curves).first(std::min(curves.size(), most_lines))) {
        add_row(
            label_of(curve), [&](std::size_t i) { return shown(curve.theory[i]); },
            curve.realisations, curve_outcome(settings, curve));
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

std::string describe_result(const Settings& settings, const Method& method, const Tables& tables) {
    if (!method.measures) {
        return describe_theory(settings, tables.curves);
    }
    if (method.searches) {
        return describe_curves(settings, tables.curves);
    }
    if (!method.stochastic) {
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
