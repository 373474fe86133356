#include "rpswave/find/asked_number.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "rpswave/config/text.hpp"
#include "rpswave/find/crossing_curves.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

void require_whole(const Question& question) {
    std::vector<std::string> missing;
    for (const auto& [name, is_given] : {std::pair("vary", question.axis.has_value()),
                                         {"between", !question.between.empty()},
                                         {"measure", !question.measure.empty()},
                                         {"level", question.level.has_value()}}) {
        if (!is_given) {
            missing.emplace_back(name);
        }
    }
    if (!missing.empty()) {
        throw InputError(
            fmt::format("find needs the settings vary, between, measure and level, and lacks {}; "
                        "see rpswave find --help",
                        fmt::join(missing, ", ")));
    }
}

/// The observable that gives the number, and its column.
std::pair<ObservableType, Column> source_of(const Settings& settings) {
    const std::string& measure = settings.question.measure;
    std::vector<std::string> known;
    for (const ObservableType& type : offered_observables(*settings.kind)) {
        const auto estimates = type.estimates();
        for (const Column& column : type.columns) {
            if (std::ranges::count(estimates, column.name) == 0) {
                continue;
            }
            if (column.name == measure) {
                return {type, column};
            }
            known.push_back(column.name);
        }
    }
    const auto meant = nearest(measure, known);
    throw InputError(
        fmt::format("measure = {}: a point has no such number with an error; {}choose from {}",
                    excerpt(measure), meant ? fmt::format("did you mean '{}'? Or ", *meant) : "",
                    fmt::join(known, ", ")));
}

}  // namespace

void fit_to_question(Settings& settings, bool lists_observables) {
    Question& question = settings.question;
    require_whole(question);
    const auto [type, column] = source_of(settings);
    if (!column.per_species) {
        question.species.reset();  // a config may have one for another measure
    } else if (settings.species().size() == 1) {
        question.species = 0;
    } else if (!question.species) {
        throw InputError(
            fmt::format("each species has its own {}; give the setting species, as one of {}",
                        question.measure, fmt::join(settings.species(), ", ")));
    }
    if (type.name == "structure" && settings.lattice.side == 1) {
        throw InputError(
            fmt::format("one cell has no waves, and so no {}; use more cells", question.measure));
    }
    settings.swept[question.axis.value()] = question.between;
    auto names = lists_observables ? settings.observation->names() : std::vector<std::string>{};
    if (can_be_chosen(type)) {
        names.push_back(type.name);
    }
    names.insert(names.end(), type.goes_with.begin(), type.goes_with.end());
    settings.observation =
        std::make_shared<Observation>(*settings.kind, names, crossing_curves(settings, type.name));
}

}  // namespace rpswave
