#include "rpswave/analysis/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "rpswave/config/limits.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

/// A search steers round flagged points, so only those that hide a μ* need mending.
std::vector<PointSummary> points_in_the_way(const Tables& tables) {
    std::map<Point, const CurveSummary*> curves;
    for (const CurveSummary& curve : tables.curves) {
        curves[curve.curve] = &curve;
    }
    std::map<Point, PointSummary> nearest;
    for (const PointSummary& point : tables.points) {
        const CurveSummary& curve = *curves.at(curve_of(point.point));
        const auto offset = [&](const PointSummary& of) {
            return std::abs(of.point[Parameter::mu] - curve.theory[0]);
        };
        if (const std::uint32_t flags = reading_of(point).flags;
            flags != 0 && flags == curve.flag_bits) {
            PointSummary& best = nearest.try_emplace(curve.curve, point).first->second;
            best = offset(point) < offset(best) ? point : best;
        }
    }
    std::vector<PointSummary> points;
    points.reserve(nearest.size());
    for (const auto& [curve, point] : nearest) {
        points.push_back(point);
    }
    return points;
}

void warn_of_flags(const Settings& settings, const Method& method, const Tables& tables,
                   std::vector<Advice>& warnings) {
    auto points = method.searches ? points_in_the_way(tables) : tables.points;
    std::erase_if(points, [](const PointSummary& point) { return point.realisations == 0; });
    const auto advice = sampling_advice(settings, points);
    for (const FlagText& text : flag_texts) {
        const auto has_flag = [&](const PointSummary& point) {
            return (point.flags() & text.flag) != 0;
        };
        const auto count = std::ranges::count_if(points, has_flag);
        const auto exact = std::ranges::find(advice, text.name, &Advice::key);
        if (count > 0) {
            const std::string where = settings.label(std::ranges::find_if(points, has_flag)->point);
            warnings.push_back(
                {text.name,
                 fmt::format("{}{}: {}", text.name,
                             count > 1 ? fmt::format(" ({} points)", count) : "",
                             exact != advice.end()
                                 ? exact->text
                                 : fmt::format("{} at {}; {}", text.meaning, where, text.remedy))});
        } else if (exact != advice.end() && method.resumes) {
            warnings.push_back(*exact);
        }
    }
    if (method.stochastic) {
        std::ranges::copy(missing_mode_advice(settings, points), std::back_inserter(warnings));
    }
}

/// Why a curve has no μ*, and what to change.
std::string explain_status(const Settings& settings, const CurveSummary& curve) {
    const auto flags = static_cast<std::uint32_t>(curve.flag_bits);
    switch (curve.status()) {
        case CurveStatus::no_crossing:
            return "no crossing in this range of mu; widen it";
        case CurveStatus::budget_spent:
            return flags == aliased
                       ? "the budget ended, and the interval alone leaves most of the tolerance; "
                         "use a shorter interval in a new file, or loosen the tolerance"
                       : fmt::format(
                             "the next stage would pass the budget of {}; raise it and run again",
                             settings.budget);
        case CurveStatus::unresolved:
            return "the margin's fall is not resolved; add realisations, or values of mu";
        case CurveStatus::unfinished:
            return "not yet known; run the same command again";
        default:
            return flags == aliased ? "the samples are too far apart for the modes, or for this "
                                      "tolerance; use a shorter interval"
                                    : "any crossing is among flagged points: " + flag_names(flags);
    }
}

void warn_of_curves(const Settings& settings, const Method& method, const Tables& tables,
                    std::vector<Advice>& warnings) {
    std::map<CurveStatus, std::vector<const CurveSummary*>> by_status;
    for (const CurveSummary& curve : tables.curves) {
        if (method.searches || seeks_mu_star(settings, curve)) {
            by_status[curve.status()].push_back(&curve);
        }
    }
    by_status.erase(CurveStatus::found);
    by_status.erase(CurveStatus::not_simulated);
    for (const auto& [status, curves] : by_status) {
        warnings.push_back(
            {"curves",
             fmt::format("no mu* at {}{}: {}", settings.label(curves[0]->curve, false),
                         curves.size() > 1 ? fmt::format(" and {} more", curves.size() - 1) : "",
                         explain_status(settings, *curves[0]))});
    }
}

void warn_of_missing_sums(const Tables& tables, std::vector<Advice>& warnings) {
    for (std::size_t row = 0; row < observable_types().size(); ++row) {
        double lacking = 0;
        for (const PointSummary& point : tables.points) {
            lacking += point.realisations - point.observed[row].realisations;
        }
        if (const ObservableType& type = observable_types()[row];
            lacking > 0 && !type.in_every_file) {
            warnings.push_back(
                {type.name,
                 fmt::format(
                     "'{}' is missing from {} of an older rpswave; only a new file has it for all",
                     type.name, counted(lacking, "realisation"))});
        }
    }
}

}  // namespace

std::vector<Advice> warnings_of(const Settings& settings, const Method& method,
                                const Tables& tables) {
    if (!method.measures) {
        return {};
    }
    std::vector<Advice> warnings =
        method.stochastic ? idle_rate_advice(settings) : std::vector<Advice>{};
    warn_of_flags(settings, method, tables, warnings);
    warn_of_curves(settings, method, tables, warnings);
    if (method.stochastic && settings.engine->shares_visits &&
        settings.start.kind == Start::Kind::given) {
        warnings.push_back(
            {"engine",
             fmt::format("from a start file, the realisations of {} are correlated until the "
                         "lattice settles, so errors may be too small; use engine = pairs",
                         settings.engine->name)});
    }
    warn_of_missing_sums(tables, warnings);
    return warnings;
}

std::string warning_lines(const std::vector<Advice>& warnings) {
    std::string lines;
    for (const Advice& warning : warnings) {
        lines.append(lines.empty() ? "" : "\n").append(warning.text);
    }
    return lines;
}

bool seeks_mu_star(const Settings& settings, const CurveSummary& curve) {
    const auto [low, high] = std::ranges::minmax(settings.swept[Parameter::mu]);
    const auto is_inside = [low = low, high = high](double mu) { return low < mu && mu < high; };
    return curve.status() == CurveStatus::found || std::ranges::any_of(curve.theory, is_inside);
}

std::vector<Advice> idle_rate_advice(const Settings& settings) {
    const Rates rates = settings.system_at(dearest_point(settings)).rates;
    if (std::ranges::min(settings.swept[Parameter::capacity]) > 1 ||
        rates.beta + rates.sigma + rates.zeta == 0) {
        return {};
    }
    return {{"idle",
             "at capacity = 1, beta, sigma and zeta do nothing: they act between two slots of one "
             "cell; use capacity = 2 or more"}};
}

}  // namespace rpswave
