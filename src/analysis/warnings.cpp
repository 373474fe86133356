#include "rpswave/analysis/warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "rpswave/config/limits.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/config/start_advice.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

/// What a flag means at one point that has it.
Advice flag_advice(const Settings& settings, const FlagText& text, const Row& point) {
    const std::string where = settings.label(point.point());
    for (const ObservableType& type : settings.observation->observables) {
        const double own = type.realisations_in(point);
        if (text.flag == few_realisations && own > 0 && own < least_for_an_error &&
            point.realisations() >= least_for_an_error) {
            return {text.name,
                    fmt::format(
                        "'{}' has only {} at {}, which is too few for an error; add {} or more",
                        type.name, counted(own, "realisation"), where, least_for_an_error - own),
                    type.estimates()};
        }
    }
    const double concerned =
        text.count != nullptr && point.columns().has(text.count) ? point[text.count] : 0;
    const double all = point.realisations() + (text.flag == unfinished ? concerned : 0);
    return {text.name, fmt::format("{}{} at {}; {}", text.meaning,
                                   concerned > 0 ? fmt::format(" in {} of {}", concerned,
                                                               counted(all, "realisation"))
                                                 : "",
                                   where, text.remedy)};
}

void warn_of_flags(const Settings& settings, const std::vector<Row>& points,
                   std::vector<Advice>& warnings) {
    const auto advice = sampling_advice(settings, points);
    for (const FlagText& text : flag_texts) {
        const auto has_flag = [&](const Row& point) { return (point.flags() & text.flag) != 0; };
        const auto count = std::ranges::count_if(points, has_flag);
        const auto exact = std::ranges::find(advice, text.name, &Advice::key);
        // Rounding shapes even the trajectory, which has no error.
        const auto datasets = text.flag == grown_from_rounding
                                  ? std::vector<std::string>{}
                                  : settings.observation->spoilt_by(text.flag);
        if (count > 0) {
            const Row& first = *std::ranges::find_if(points, has_flag);
            Advice warning = exact != advice.end() ? *exact : flag_advice(settings, text, first);
            warning.text.insert(0,
                                fmt::format("{}{}: ", text.name,
                                            count > 1 ? fmt::format(" ({} points)", count) : ""));
            warnings.push_back({text.name, warning.text,
                                warning.datasets.empty() ? datasets : warning.datasets, text.flag});
        } else if (exact != advice.end() && settings.method->resumes) {
            warnings.push_back({exact->key, exact->text, datasets});
        }
    }
}

void warn_of_missing_sums(const Settings& settings, const Tables& tables,
                          std::vector<Advice>& warnings) {
    for (const ObservableType& type : settings.observation->observables) {
        for (const auto& sums : type.later_sums) {
            double lacking = 0;
            double having = 0;
            for (const Row& point : tables.points) {
                lacking += point.realisations() - point[sums.name + "_realisations"];
                having += point[sums.name + "_realisations"];
            }
            if (lacking > 0 && (having > 0 || !sums.is_extra)) {
                warnings.push_back(
                    {sums.name,
                     fmt::format("'{}' is missing from {} that the file began with; only a "
                                 "new file has it for all",
                                 sums.name, counted(lacking, "realisation")),
                     type.estimates()});
            }
        }
    }
}

void warn_of_shortfalls(const Settings& settings, const std::vector<Row>& points,
                        std::vector<Advice>& warnings) {
    for (const ObservableType& type : settings.observation->observables) {
        if (type.shortfalls == nullptr) {
            continue;
        }
        // One reason may bear on several datasets.
        std::map<std::string, std::pair<std::vector<std::string>, std::vector<Point>>> by_reason;
        for (const Row& row : points) {
            for (const auto& [dataset, reason] : type.shortfalls(row)) {
                auto& [datasets, where] = by_reason[reason];
                if (std::ranges::count(datasets, dataset) == 0) {
                    datasets.push_back(dataset);
                }
                if (where.empty() || where.back() != row.point()) {
                    where.push_back(row.point());
                }
            }
        }
        for (const auto& [reason, concerned] : by_reason) {
            const auto& [datasets, where] = concerned;
            warnings.push_back({reason,
                                fmt::format("at {}, {}", settings.label_of_several(where), reason),
                                datasets});
        }
    }
}

}  // namespace

std::vector<Advice> warnings_of(const Settings& settings, const Tables& tables) {
    if (!settings.method->measures) {
        return {};
    }

    auto points = settings.searches() ? settings.search()->points_in_the_way(settings, tables)
                                      : tables.points;
    std::erase_if(points, [](const Row& point) { return point.realisations() == 0; });
    std::vector<Advice> warnings;
    warn_of_flags(settings, points, warnings);
    if (settings.method->stochastic) {
        std::ranges::copy(start_advice(settings), std::back_inserter(warnings));
        std::ranges::copy(settings.kind->checks->advise(settings, points),
                          std::back_inserter(warnings));
    }
    if (const CurveStudy* study = settings.observation->curves) {
        std::ranges::copy(study->warnings(settings, tables.curves), std::back_inserter(warnings));
    }
    warn_of_shortfalls(settings, points, warnings);
    warn_of_missing_sums(settings, tables, warnings);
    return warnings;
}

std::map<std::string, std::string> warning_attributes(const std::vector<Advice>& warnings) {
    std::map<std::string, std::string> attributes;
    const auto add = [&](const char* name, const auto& line_of) {
        std::vector<std::string> lines(warnings.size());
        std::ranges::transform(warnings, lines.begin(), line_of);
        attributes[name] = fmt::format("{}", fmt::join(lines, "\n"));
    };
    add("warnings", &Advice::text);
    add("warning_flags", [](const Advice& of) { return of.flag != 0 ? flag_names(of.flag) : "-"; });
    add("warning_datasets", [](const Advice& of) {
        return of.datasets.empty() ? "*" : fmt::format("{}", fmt::join(of.datasets, " "));
    });
    return attributes;
}

}  // namespace rpswave
