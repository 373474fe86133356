// What a search for μ* tells its user.

#include "rpswave/analysis/text_table.hpp"
#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/options.hpp"
#include "rpswave/cyclic/search/mu_star_search.hpp"

namespace rpswave {
namespace {

std::vector<CurveSummary> curve_summaries(const std::vector<Row>& rows) {
    std::vector<CurveSummary> curves(rows.size());
    std::ranges::transform(rows, curves.begin(), curve_summary);
    return curves;
}

/// Whether the values of μ in a sweep were evidently chosen to find this curve's μ*.
bool seeks_mu_star(const Settings& settings, const CurveSummary& curve) {
    const auto [low, high] = std::ranges::minmax(settings.swept[mu_at]);
    const auto is_inside = [low = low, high = high](double mu) { return low < mu && mu < high; };
    return curve.status == CurveStatus::found || is_inside(curve.linear) || is_inside(curve.finite);
}

std::string describe_curves(const Settings& settings, const std::vector<CurveSummary>& curves,
                            std::size_t most) {
    const Criterion& criterion = options_of(settings).criterion;
    return fmt::format("mu* by the criterion '{}'{}\n", criterion.name(),
                       criterion.kind == Criterion::Kind::peak
                           ? ""
                           : fmt::format(", threshold {}", criterion.threshold)) +
           listing({"", "linear-noise", "finite-N", "realisations", "simulated"}, curves, most,
                   "mustar", [&](const CurveSummary& curve) -> TextRow {
                       const std::string_view status =
                           curve_status_names.at(static_cast<std::size_t>(curve.status));
                       return {settings.label(curve.curve, true), shown(curve.linear),
                               shown(curve.finite), fmt::format("{}", curve.realisations),
                               curve.status == CurveStatus::found ? shown(curve.mu_star)
                                                                  : fmt::format("({})", status)};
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
            return "no crossing in this range of mu; widen it";
        case CurveStatus::budget_spent:
            return curve.flags == aliased
                       ? "the budget ended, and the interval alone leaves most of the tolerance; "
                         "use a shorter interval in a new file, or loosen the tolerance"
                       : fmt::format(
                             "the next stage would pass the budget of {}; raise it and run again",
                             options_of(settings).budget);
        case CurveStatus::unresolved:
            return "the margin's fall is not resolved; add realisations, or values of mu";
        case CurveStatus::unfinished:
            return "not yet known; run the same command again";
        default:
            return curve.flags == aliased
                       ? "the samples are too far apart for the modes, or for this "
                         "tolerance; use a shorter interval"
                       : "any crossing is among flagged points: " + flag_names(curve.flags);
    }
}

}  // namespace

std::string MuStarSearch::describe(const Settings& settings, const Method& method,
                                   const std::vector<Row>& rows, std::size_t most_rows) const {
    const auto curves = curve_summaries(rows);
    if (!method.measures) {
        return describe_theory(settings, curves, most_rows);
    }
    if (method.searches) {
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

std::vector<Advice> MuStarSearch::warnings(const Settings& settings, const Method& method,
                                           const std::vector<Row>& rows) const {
    std::map<CurveStatus, std::vector<CurveSummary>> by_status;
    for (const CurveSummary& curve : curve_summaries(rows)) {
        if (method.searches || seeks_mu_star(settings, curve)) {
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
                         explain_status(settings, curves[0]))});
    }
    return warnings;
}

std::vector<Row> MuStarSearch::points_in_the_way(const Tables& tables) const {
    std::map<Point, CurveSummary> curves;
    for (const CurveSummary& curve : curve_summaries(tables.curves)) {
        curves[curve.curve] = curve;
    }
    std::map<Point, const Row*> nearest;
    for (const Row& point : tables.points) {
        const CurveSummary& curve = curves.at(point.point().with(mu_at, 0));
        const auto offset = [&](const Row& of) { return std::abs(of["mu"] - curve.linear); };
        if (const Flags flags = reading_of(point).flags; flags != 0 && flags == curve.flags) {
            const Row*& best = nearest.try_emplace(curve.curve, &point).first->second;
            best = offset(point) < offset(*best) ? &point : best;
        }
    }
    std::vector<Row> points;
    points.reserve(nearest.size());
    for (const auto& [curve, point] : nearest) {
        points.push_back(*point);
    }
    return points;
}

std::string MuStarSearch::flags_to_go_on(const Settings& settings,
                                         const std::vector<Row>& rows) const {
    const auto needs_budget = [](const CurveSummary& curve) {
        return curve.status == CurveStatus::budget_spent && curve.flags == 0;
    };
    return std::ranges::any_of(curve_summaries(rows), needs_budget)
               ? fmt::format("--budget {:.0f}",
                             std::min(most_realisations, 4.0 * options_of(settings).budget))
               : "";
}

}  // namespace rpswave
