#include "rpswave/analysis/report.hpp"

#include <fmt/ranges.h>

#include "rpswave/analysis/text_table.hpp"
#include "rpswave/analysis/verdict.hpp"
#include "rpswave/config/curve_study.hpp"
#include "rpswave/support/precondition.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

std::string verdict_lines(const Settings& settings, const Row& point) {
    std::string text;
    for (const Theory& theory : settings.observation->theories) {
        const auto [kind, reason, percent] = judge(settings, point, theory);
        if (kind == Verdict::Kind::too_little_data) {
            return text;  // the flags say so
        }
        if (kind == Verdict::Kind::no_theory && text.empty()) {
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

/// The theories all compare the same numbers.
std::string describe_in_full(const Settings& settings, const Row& point) {
    const auto& theories = settings.observation->theories;
    precondition(!theories.empty(), "there is a theory to compare with");
    std::vector<TextRow> rows{{"", "", "simulated"}};
    for (const Theory::Compared& number : theories[0].compared) {
        rows.push_back({"", number.label, shown(point.estimate(number.measured))});
    }
    rows.push_back({"", "χ² per bin", ""});
    for (const Theory& theory : theories) {
        rows.front().push_back(theory.name);
        for (std::size_t i = 0; i < theory.compared.size(); ++i) {
            rows[1 + i].push_back(shown(point[theory.compared[i].predicted]));
        }
        rows.back().push_back(shown(round_to_digits(point[theory.datasets.chi2], 3)));
    }
    for (const auto& [measured, predicted] : {std::pair("variance", "theory_species_variance"),
                                              std::pair("density", "theory_density")}) {
        for (std::size_t i = theories[0].per_species ? settings.species().size() : 0; i-- > 0;) {
            rows.insert(rows.begin() + 1,
                        {"", fmt::format("{} of {}", measured, settings.species()[i]),
                         shown(point.estimate(measured, i)), shown(point.at(predicted, i))});
        }
    }
    return fmt::format("{}: {}\n", settings.label(point.point()),
                       counted(point.realisations(), "realisation")) +
           text_table(rows) + verdict_lines(settings, point);
}

std::string agreement(const Settings& settings, const Row& point) {
    std::vector<std::string> agreeing;
    std::string roughly = "-";
    for (const Theory& theory : settings.observation->theories) {
        const auto [kind, reason, percent] = judge(settings, point, theory);
        if (kind == Verdict::Kind::within_errors) {
            agreeing.push_back(theory.name);
        } else if (kind == Verdict::Kind::within_accuracy) {
            roughly = fmt::format("({} to {:g}%)", theory.name, percent);
        } else if (kind == Verdict::Kind::differs && roughly == "-") {
            roughly = settings.observation->theories.size() > 1 ? "neither" : "(it differs)";
        }
    }
    return agreeing.empty() ? roughly : agreeing.size() == 1 ? agreeing[0] : "both";
}

/// A table for each observable that has numbers of its own to show.
std::string describe_headlines(const Settings& settings, const std::vector<Row>& points,
                               std::size_t most) {
    std::string text;
    for (const ObservableType& type : settings.observation->observables) {
        // The laws of a transient mean little after a burn-in.
        if (!type.goes_with.empty() && settings.sampling.burn_in > 0 && !settings.placer) {
            continue;
        }
        const Columns& columns = *settings.observation->point_columns;
        TextRow header{"", "done"};
        for (const std::string& name : type.headline) {
            for (std::size_t i = 0; i < columns.width(columns[name]); ++i) {
                header.push_back(!columns[name].per_species
                                     ? name
                                     : (i == 0 ? name + " of " : "") + settings.species()[i]);
            }
        }
        const auto row_of = [&](const Row& point) {
            TextRow row{settings.label(point.point()),
                        fmt::format("{}", point[type.name + "_realisations"])};
            for (const std::string& name : type.headline) {
                for (std::size_t i = 0; i < columns.width(columns[name]); ++i) {
                    row.push_back(columns.has(name + "_error") ? shown(point.estimate(name, i))
                                                               : shown(point.at(name, i)));
                }
            }
            return row;
        };
        text += type.headline.empty() ? "" : listing(header, points, most, "summary", row_of);
    }
    return text;
}

std::string describe_points(const Settings& settings, const std::vector<Row>& points,
                            std::size_t most) {
    if (points.size() == 1 && !settings.observation->theories.empty()) {
        return describe_in_full(settings, points[0]);
    }
    // The last observable that has any is the model's own, and so the most telling.
    std::vector<std::string> headline;
    for (const ObservableType& type : settings.observation->observables) {
        if (!type.judged_headline.empty()) {
            headline = type.judged_headline;
        }
    }
    if (headline.empty()) {
        return "";
    }
    TextRow header{"", "done"};
    header.insert(header.end(), headline.begin(), headline.end());
    header.emplace_back("within errors of");
    return listing(header, points, most, "summary", [&](const Row& point) {
        TextRow row{settings.label(point.point()), fmt::format("{}", point.realisations())};
        for (const std::string& name : headline) {
            row.push_back(shown(point.estimate(name)));
        }
        row.push_back(point.flags() != 0 ? "(flagged)" : agreement(settings, point));
        return row;
    });
}

std::string describe_densities(const Settings& settings, const std::vector<Row>& points,
                               std::size_t most, const char* title, const char* dataset) {
    TextRow header = settings.species();
    header.insert(header.begin(), title);
    return listing(header, points, most, "summary", [&](const Row& point) {
        TextRow row{settings.label(point.point())};
        for (std::size_t species = 0; species < settings.species().size(); ++species) {
            row.push_back(shown(point.at(dataset, species)));
        }
        return row;
    });
}

std::string trust_line(const Settings& settings, const std::vector<Row>& points) {
    Flags flags = 0;
    std::size_t flagged = 0;
    for (const Row& point : points) {
        flags |= point.flags();
        flagged += point.flags() != 0 ? 1U : 0U;
    }
    if (flagged == 0) {
        return "No flags were raised.\n";
    }
    std::vector<std::string> sound;
    for (const ObservableType& type : settings.observation->observables) {
        const auto is_spoilt = [&](const ObservableType& part) {
            const bool belongs =
                &part == &type || std::ranges::count(part.goes_with, type.name) > 0;
            return belongs && !part.headline.empty() &&
                   ((part.spoilt_by | flag_if(!part.of_free_fronts.empty(), wrapped)) & flags) != 0;
        };
        if (!type.headline.empty() && type.goes_with.empty() &&
            std::ranges::none_of(settings.observation->observables, is_spoilt)) {
            sound.push_back(type.name);
        }
    }
    std::string reach;
    if (flags == wrapped) {
        reach = " That bears only on the spread, the exponents and the slope.";
    } else if (!sound.empty()) {
        reach = fmt::format(" That does not bear on {}.", fmt::join(sound, " or "));
    }
    return fmt::format("Do not trust {}: {}.{}\n",
                       flagged == points.size()
                           ? "these numbers"
                           : fmt::format("{} of the {} points", flagged, points.size()),
                       flag_names(flags), reach);
}

}  // namespace

std::string describe_result(const Settings& settings, const Tables& tables, std::size_t most_rows) {
    const auto& [points, curves] = tables;
    const Method& method = *settings.method;
    if (!method.stochastic) {
        return describe_densities(settings, points, most_rows, "mean densities", "density") +
               describe_headlines(settings, points, most_rows);
    }
    if (const auto& theories = settings.observation->theories;
        !method.measures && !theories.empty() && theories[0].per_species) {
        return describe_densities(settings, points, most_rows, "stable fixed point",
                                  "theory_density");
    }
    const CurveStudy* study = settings.observation->curves;
    std::string of_curves = study != nullptr ? study->describe(settings, curves, most_rows) : "";
    if (!method.measures || settings.searches()) {
        return of_curves;
    }
    if (of_curves.empty()) {
        return describe_points(settings, points, most_rows) +
               describe_headlines(settings, points, most_rows) + trust_line(settings, points);
    }
    // A large grid is run for its curves.
    const bool crowded = most_rows == screenful && points.size() + curves.size() > screenful;
    return (crowded ? "" : describe_points(settings, points, most_rows) + "\n") + of_curves +
           describe_headlines(settings, points, most_rows) + trust_line(settings, points);
}

}  // namespace rpswave
