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

using TextRow = std::vector<std::string>;

/// Columns as wide as their longest entries.
std::string text_table(const std::vector<TextRow>& rows) {
    const auto width_of = [](const std::string& text) {
        return static_cast<std::size_t>(
            std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; }));
    };
    std::vector<std::size_t> widths;
    for (const TextRow& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], width_of(row[i]));
        }
    }
    std::string text;
    for (const TextRow& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            text += row[i] + std::string(widths[i] + 2 - width_of(row[i]), ' ');
        }
        text.erase(text.find_last_not_of(' ') + 1) += '\n';
    }
    return text;
}

/// A table of the first items, and where to find the rest.
template <class Item>
std::string listing(TextRow header, const std::vector<Item>& items, std::size_t most,
                    const char* table, const auto& row_of) {
    std::vector<TextRow> rows{std::move(header)};
    for (const Item& item : std::span(items).first(std::min(items.size(), most))) {
        rows.push_back(row_of(item));
    }
    return text_table(rows) + (items.size() > most
                                   ? fmt::format("… and {} more; see rpswave export --table {}\n",
                                                 items.size() - most, table)
                                   : "");
}

/// `row`, with an entry for each theory.
TextRow with_theories(TextRow row, const auto& entry) {
    for (std::size_t i = 0; i < theories().size(); ++i) {
        row.push_back(entry(i));
    }
    return row;
}

std::string theory_name(std::size_t i) {
    return theories()[i].name;
}

std::string verdict_lines(const Settings& settings, const PointSummary& point) {
    std::string text;
    for (std::size_t i = 0; i < theories().size(); ++i) {
        const Theory& theory = theories()[i];
        const auto [kind, reason, percent] = judge(settings, point, i);
        if (kind == Verdict::Kind::too_little_data) {
            return text;  // the flags say so
        }
        if (kind == Verdict::Kind::no_theory && i == 0) {
            return fmt::format("No theory: {}.\n", reason);  // the others build on it
        }
        if (kind == Verdict::Kind::no_theory) {
            text += fmt::format("No {} theory: {}.\n", theory.name, reason);
        } else if (kind == Verdict::Kind::differs) {
            text += fmt::format("Against {} theory{}, {}.\n", theory.name,
                                theory.exact_in_limit ? " (large N)" : "", reason);
        } else if (kind == Verdict::Kind::within_accuracy) {
            text += fmt::format(
                "Simulation and {} theory agree to {:g}%, which is within that theory's\n  "
                "accuracy but not within the errors: {}.\n",
                theory.name, percent, reason);
        } else {
            text += fmt::format("Simulation and {} theory agree within the errors, to {:g}%.\n",
                                theory.name, percent);
        }
    }
    return text;
}

std::string describe_in_full(const Settings& settings, const PointSummary& point) {
    std::vector<TextRow> rows{with_theories({"", "", "simulated"}, theory_name)};
    const auto measured = comparisons(point, 0);
    for (std::size_t row = 0; row < measured.size(); ++row) {
        rows.push_back(with_theories(
            {"", measured[row].name, shown(measured[row].measured)},
            [&](std::size_t i) { return shown(comparisons(point, i)[row].predicted); }));
    }
    rows.push_back(with_theories({"", "χ² per bin", ""}, [&](std::size_t i) {
        return shown(round_to_digits(point.theory[i].chi2, 3));
    }));
    return fmt::format("{}: {}\n", settings.label(point.point),
                       counted(point.realisations, "realisation")) +
           text_table(rows) + verdict_lines(settings, point);
}

std::string agreement(const Settings& settings, const PointSummary& point) {
    std::vector<std::string> agreeing;
    std::string roughly = "-";
    for (std::size_t i = 0; i < theories().size(); ++i) {
        const auto [kind, reason, percent] = judge(settings, point, i);
        if (kind == Verdict::Kind::within_errors) {
            agreeing.push_back(theories()[i].name);
        } else if (kind == Verdict::Kind::within_accuracy) {
            roughly = fmt::format("({} to {:g}%)", theories()[i].name, percent);
        } else if (kind == Verdict::Kind::differs && roughly == "-") {
            roughly = "neither";
        }
    }
    return agreeing.empty() ? roughly : agreeing.size() == 1 ? agreeing[0] : "both";
}

std::string describe_points(const Settings& settings, const std::vector<PointSummary>& points,
                            std::size_t most) {
    if (points.size() == 1) {
        return describe_in_full(settings, points[0]);
    }
    return listing({"", "done", "frequency", "damping", "within errors of"}, points, most,
                   "summary", [&](const PointSummary& point) -> TextRow {
                       return {settings.label(point.point), fmt::format("{}", point.realisations),
                               shown(point.frequency), shown(point.damping),
                               point.flags() != 0 ? "(flagged)" : agreement(settings, point)};
                   });
}

std::string trust_line(const std::vector<PointSummary>& points) {
    std::uint32_t flags = 0;
    std::size_t flagged = 0;
    for (const PointSummary& point : points) {
        flags |= point.flags();
        flagged += point.flags() != 0 ? 1U : 0U;
    }
    if (flagged == 0) {
        return "No flags were raised.\n";
    }
    return fmt::format("Do not trust {}: {}.\n",
                       flagged == points.size()
                           ? "these numbers"
                           : fmt::format("{} of the {} points", flagged, points.size()),
                       flag_names(flags));
}

std::string describe_curves(const Settings& settings, const std::vector<CurveSummary>& curves,
                            std::size_t most) {
    const Criterion& criterion = settings.criterion;
    TextRow header = with_theories({""}, theory_name);
    header.insert(header.end(), {"realisations", "simulated"});
    return fmt::format("mu* by the criterion '{}'{}\n", criterion.name(),
                       criterion.kind == Criterion::Kind::peak
                           ? ""
                           : fmt::format(", threshold {}", criterion.threshold)) +
           listing(header, curves, most, "mustar", [&](const CurveSummary& curve) {
               const std::string_view status =
                   curve_status_names.at(static_cast<std::size_t>(curve.status()));
               TextRow row = with_theories({settings.label(curve.curve, false)},
                                           [&](std::size_t i) { return shown(curve.theory[i]); });
               row.insert(row.end(),
                          {fmt::format("{}", curve.realisations),
                           curve.status() == CurveStatus::found ? shown(curve.mu_star)
                                                                : fmt::format("({})", status)});
               return row;
           });
}

std::string describe_theory(const Settings& settings, const std::vector<CurveSummary>& curves,
                            std::size_t most) {
    const Criterion& chosen = settings.criterion;
    TextRow header{"", "mu_H"};
    header.insert(header.end(), Criterion::names.begin(), Criterion::names.end());
    return fmt::format(
               "Analytical mu* by each criterion, with threshold {}; the file has that by '{}'\n",
               chosen.threshold, chosen.name()) +
           listing(header, curves, most, "mustar",
                   [&](const CurveSummary& curve) -> TextRow {
                       const auto by = [&](Criterion::Kind kind) {
                           return shown(Criterion{kind, chosen.threshold}.theory_mu_star(
                               settings.system_at(curve.curve).rates));
                       };
                       return {settings.label(curve.curve, false), shown(curve.hopf),
                               by(Criterion::Kind::peak), by(Criterion::Kind::quality),
                               by(Criterion::Kind::length)};
                   }) +
           (2 * curves.size() > most
                ? ""
                : listing({"", fmt::format("{}, by {} theory", chosen.name(),
                                           theory_name(finite_n_theory))},
                          curves, most, "mustar", [&](const CurveSummary& curve) -> TextRow {
                              return {settings.label(curve.curve, false),
                                      shown(curve.theory[finite_n_theory])};
                          }));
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
        text +=
            fmt::format("{} of {} points have no stationary theory (mu <= mu_H, or beta = 0).\n",
                        unstable, rates.size());
    }
    return text;
}

std::string describe_result(const Settings& settings, const Method& method, const Tables& tables,
                            std::size_t most_rows) {
    const auto& [points, curves] = tables;
    if (!method.measures) {
        return describe_theory(settings, curves, most_rows);
    }
    if (method.searches) {
        const bool all_found = std::ranges::count(curves, CurveStatus::found,
                                                  &CurveSummary::status) == std::ssize(curves);
        return describe_curves(settings, curves, most_rows) +
               (all_found ? "No value rests on a flagged point.\n" : "");
    }
    if (!method.stochastic) {
        return listing({"mean densities", "A", "B", "C"}, points, most_rows, "summary",
                       [&](const PointSummary& point) -> TextRow {
                           const auto& [a, b, c] = point.density;
                           return {settings.label(point.point), shown(a.value), shown(b.value),
                                   shown(c.value)};
                       });
    }
    if (std::ranges::none_of(
            curves, [&](const CurveSummary& curve) { return seeks_mu_star(settings, curve); })) {
        return describe_points(settings, points, most_rows) + trust_line(points);
    }
    // A large grid is run for its μ*.
    const bool crowded = most_rows == screenful && points.size() + curves.size() > screenful;
    return (crowded ? "" : describe_points(settings, points, most_rows) + "\n") +
           describe_curves(settings, curves, most_rows) + trust_line(points);
}

}  // namespace rpswave
