#include "rpswave/analysis/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "rpswave/config/limits.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

void warn_of_flags(const Settings& settings, const std::vector<Row>& points,
                   std::vector<Advice>& warnings) {
    const auto advice = sampling_advice(settings, points);
    for (const FlagText& text : flag_texts) {
        const auto has_flag = [&](const Row& point) { return (point.flags() & text.flag) != 0; };
        const auto count = std::ranges::count_if(points, has_flag);
        const auto exact = std::ranges::find(advice, text.name, &Advice::key);
        if (count > 0) {
            const std::string where =
                settings.label(std::ranges::find_if(points, has_flag)->point());
            warnings.push_back(
                {text.name,
                 fmt::format("{}{}: {}", text.name,
                             count > 1 ? fmt::format(" ({} points)", count) : "",
                             exact != advice.end()
                                 ? exact->text
                                 : fmt::format("{} at {}; {}", text.meaning, where, text.remedy))});
        } else if (exact != advice.end() && settings.method->resumes) {
            warnings.push_back(*exact);
        }
    }
}

void warn_of_missing_sums(const Settings& settings, const Tables& tables,
                          std::vector<Advice>& warnings) {
    for (const ObservableType& type : settings.observation->observables) {
        for (const auto& sums : type.later_sums) {
            double lacking = 0;
            for (const Row& point : tables.points) {
                lacking += point.realisations() - point[sums.name + "_realisations"];
            }
            if (lacking > 0) {
                warnings.push_back(
                    {sums.name,
                     fmt::format("'{}' is missing from {} that the file began with; only a "
                                 "new file has it for all",
                                 sums.name, counted(lacking, "realisation"))});
            }
        }
    }
}

void warn_of_shortfalls(const Settings& settings, const std::vector<Row>& points,
                        std::vector<Advice>& warnings) {
    for (const ObservableType& type : settings.observation->observables) {
        std::map<std::string, std::vector<Point>> by_reason;
        for (const Row& row : points) {
            by_reason[type.shortfall != nullptr ? type.shortfall(row) : ""].push_back(row.point());
        }
        by_reason.erase("");
        for (const auto& [reason, where] : by_reason) {
            warnings.push_back(
                {reason, fmt::format("at {}, {}", settings.label_of_several(where), reason)});
        }
    }
}

}  // namespace

std::vector<Advice> warnings_of(const Settings& settings, const Tables& tables) {
    if (!settings.method->measures) {
        return {};
    }

    auto points =
        settings.searches() ? settings.search()->points_in_the_way(tables) : tables.points;
    std::erase_if(points, [](const Row& point) { return point.realisations() == 0; });
    std::vector<Advice> warnings;
    warn_of_flags(settings, points, warnings);
    if (settings.method->stochastic) {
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

std::string warning_lines(const std::vector<Advice>& warnings) {
    std::string lines;
    for (const Advice& warning : warnings) {
        lines.append(lines.empty() ? "" : "\n").append(warning.text);
    }
    return lines;
}

}  // namespace rpswave
