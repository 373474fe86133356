#include "rpswave/cyclic/search/mu_star_curves.hpp"

#include "rpswave/analysis/text_table.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/options.hpp"

namespace rpswave {
namespace {

/// Whether the values of μ in a sweep were evidently chosen to find this curve's μ*.
bool seeks_mu_star(const Settings& settings, const CurveSummary& curve) {
    const auto [low, high] = std::ranges::minmax(settings.swept[mu_at]);
    const auto is_inside = [low = low, high = high](double mu) { return low < mu && mu < high; };
    // The default criterion may never have been thought of.
    const bool names_criterion = options_of(settings).criterion.kind != Criterion::Kind::peak &&
                                 settings.swept[mu_at].size() > 2;
    return names_criterion || curve.status == CurveStatus::found ||
           curve.status == CurveStatus::no_pattern || std::isfinite(curve.lower.value) ||
           is_inside(curve.linear) || is_inside(curve.finite);
}

std::string describe_curves(const Settings& settings, const std::vector<CurveSummary>& curves,
                            std::size_t most) {
    const Criterion& criterion = options_of(settings).criterion;
    TextRow header{"", "linear-noise", "finite-N", "realisations", "simulated"};
    const bool has_window = std::ranges::any_of(
        curves, [](const CurveSummary& curve) { return std::isfinite(curve.lower.value); });
    if (has_window) {
        header.emplace_back("patterns begin at");
    }
    return fmt::format("mu* by the criterion '{}'{}\n", criterion.name(),
                       criterion.kind == Criterion::Kind::peak
                           ? ""
                           : fmt::format(", threshold {}", criterion.threshold)) +
           listing(header, curves, most, "mustar", [&](const CurveSummary& curve) -> TextRow {
               const std::string_view status =
                   curve_status_names.at(static_cast<std::size_t>(curve.status));
               TextRow row{settings.label(curve.curve, true), shown(curve.linear),
                           shown(curve.finite), fmt::format("{}", curve.realisations),
                           curve.status == CurveStatus::found ? shown(curve.mu_star)
                                                              : fmt::format("({})", status)};
               if (has_window) {
                   row.push_back(shown(curve.lower));
               }
               return row;
           });
}

std::string describe_theory(const Settings& settings, const std::vector<CurveSummary>& curves,
                            std::size_t most) {
    const Criterion& chosen = options_of(settings).criterion;
    TextRow header{"", "mu_H"};
    header.insert(header.end(), Criterion::names.begin(), Criterion::names.end());
    std::string text = fmt::format(
        "Analytical mu* by each criterion, with threshold {}; the file has that by '{}'\n",
        chosen.threshold, chosen.name());
    text += listing(header, curves, most, "mustar", [&](const CurveSummary& curve) -> TextRow {
        const auto by = [&](Criterion::Kind kind) {
            return shown(Criterion{kind, chosen.threshold}.theory_mu_star(
                rates_at(settings.conditions_at(curve.curve))));
        };
        return {settings.label(curve.curve, true), shown(curve.hopf), by(Criterion::Kind::peak),
                by(Criterion::Kind::quality), by(Criterion::Kind::length)};
    });
    if (2 * curves.size() <= most) {
        text += listing({"", fmt::format("{}, by finite-N theory", chosen.name())}, curves, most,
                        "mustar", [&](const CurveSummary& curve) -> TextRow {
                            return {settings.label(curve.curve, true), shown(curve.finite)};
                        });
    }
    return text;
}

/// Why a curve has no μ*, and what to change.
std::string explain_status(const Settings& settings, const CurveSummary& curve) {
    switch (curve.status) {
        case CurveStatus::no_crossing:
            return settings.searches() ? "no crossing in this range of mu; widen it, in a new file"
                                       : "no crossing in this range of mu; widen it";
        case CurveStatus::budget_spent:
            return curve.flags == aliased
                       ? "the budget ended, and the interval alone leaves most of the tolerance; "
                         "use a shorter interval in a new file, or loosen the tolerance"
                       : fmt::format(
                             "the next stage would pass the budget of {}; raise it and run again",
                             settings.goal.budget);
        case CurveStatus::unresolved:
            return "the margin's fall is not resolved; add realisations, or values of mu";
        case CurveStatus::no_pattern:
            return "there are no patterns at any mu, by this criterion; larger cells may have some";
        case CurveStatus::unfinished:
            return "not yet known; run the same command again";
        default:
            return curve.flags == aliased
                       ? "the samples are too far apart for the modes, or for this "
                         "tolerance; use a shorter interval"
                       : "any crossing is among flagged points: " + flag_names(curve.flags);
    }
}

class MuStarCurves final : public CurveStudy {
public:
    std::string observable() const override { return "modes"; }
    std::size_t axis() const override { return mu_at; }
    std::size_t naming_axis() const override { return zeta_at; }
    std::vector<Column> columns() const override;
    CurveTable table() const override {
        return {"mu*",
                "mu_star",
                "mu_star_status",
                "mu_star_theory",
                {"criterion", "threshold"},
                "mu_star_flags"};
    }
    std::vector<Row> of_sweep(const Settings& settings,
                              const std::vector<Row>& points) const override {
        return rows_of_curves(settings, grid_curves(settings, points));
    }
    std::string describe(const Settings& settings, const std::vector<Row>& rows,
                         std::size_t most_rows) const override;
    std::vector<Advice> warnings(const Settings& settings,
                                 const std::vector<Row>& rows) const override;
};

std::vector<Column> MuStarCurves::columns() const {
    auto columns = with_error({.name = "mu_star",
                               .long_name = "mutation rate at which the pattern vanishes",
                               .by_criterion = true});
    columns.insert(columns.end(),
                   {{.name = "mu_star_theory",
                     .long_name = "linear-noise mu_star",
                     .measured = false,
                     .by_criterion = true},
                    {.name = "mu_hopf",
                     .long_name = "mutation rate of the Hopf bifurcation",
                     .measured = false},
                    {"mu_star_realisations", "realisations on the curve", Column::Type::count},
                    {.name = "mu_star_status",
                     .long_name = "why mu_star is or is not known",
                     .type = Column::Type::code,
                     .labels = {curve_status_names.begin(), curve_status_names.end()},
                     .blank = static_cast<double>(CurveStatus::not_simulated)},
                    {"mu_star_flags", "flags of the points that hide mu_star", Column::Type::flags},
                    {.name = "mu_star_finite",
                     .long_name = "finite-N mu_star",
                     .measured = false,
                     .by_criterion = true}});
    std::ranges::copy(with_error({.name = "mu_star_lower",
                                  .long_name = "mutation rate at which the pattern begins",
                                  .by_criterion = true,
                                  .since = 130}),
                      std::back_inserter(columns));
    return columns;
}

std::string MuStarCurves::describe(const Settings& settings, const std::vector<Row>& rows,
                                   std::size_t most_rows) const {
    const auto curves = curve_summaries(rows);
    if (!settings.method->measures) {
        return describe_theory(settings, curves, most_rows);
    }
    if (settings.searches()) {
        const bool all_found = std::ranges::count(curves, CurveStatus::found,
                                                  &CurveSummary::status) == std::ssize(curves);
        return describe_curves(settings, curves, most_rows) +
               (all_found ? "No value rests on a flagged point.\n" : "");
    }
    const auto is_sought = [&](const CurveSummary& curve) {
        return seeks_mu_star(settings, curve);
    };
    return std::ranges::any_of(curves, is_sought) ? describe_curves(settings, curves, most_rows)
                                                  : "";
}

std::vector<Advice> MuStarCurves::warnings(const Settings& settings,
                                           const std::vector<Row>& rows) const {
    std::map<CurveStatus, std::vector<CurveSummary>> by_status;
    for (const CurveSummary& curve : curve_summaries(rows)) {
        if (settings.searches() || seeks_mu_star(settings, curve)) {
            by_status[curve.status].push_back(curve);
        }
    }
    by_status.erase(CurveStatus::found);
    by_status.erase(CurveStatus::not_simulated);
    std::vector<Advice> warnings;
    warnings.reserve(by_status.size());
    for (const auto& [status, curves] : by_status) {
        warnings.push_back(
            {"curves",
             fmt::format("no mu* at {}{}: {}", settings.label(curves[0].curve, true),
                         curves.size() > 1 ? fmt::format(" and {} more", curves.size() - 1) : "",
                         explain_status(settings, curves[0])),
             // That there are no patterns is an answer, and casts no doubt on another.
             {status == CurveStatus::no_pattern ? "mu_star_status" : "mu_star"}});
    }
    return warnings;
}

}  // namespace

const CurveStudy& mu_star_curves() {
    static const MuStarCurves study;
    return study;
}

std::vector<Row> rows_of_curves(const Settings& settings, const std::vector<CurveSummary>& curves) {
    std::vector<Row> rows;
    for (const CurveSummary& curve : curves) {
        Row& row = rows.emplace_back(settings.observation->curve_columns, curve.curve);
        row.set("mu_star", curve.mu_star);
        row.set("mu_star_lower", curve.lower);
        row["mu_star_theory"] = curve.linear;
        row["mu_star_finite"] = curve.finite;
        row["mu_hopf"] = curve.hopf;
        row["mu_star_realisations"] = curve.realisations;
        row.set_code("mu_star_status", curve.status);
        row.set_code("mu_star_flags", curve.flags);
    }
    return rows;
}

std::vector<CurveSummary> curve_summaries(const std::vector<Row>& rows) {
    std::vector<CurveSummary> curves;
    curves.reserve(rows.size());
    for (const Row& row : rows) {
        curves.push_back({row.point(), row.estimate("mu_star"), row["mu_star_theory"],
                          row["mu_star_finite"], row["mu_hopf"], row["mu_star_realisations"],
                          row.code<CurveStatus>("mu_star_status"), row.code<Flags>("mu_star_flags"),
                          row.estimate("mu_star_lower")});
    }
    return curves;
}

}  // namespace rpswave
