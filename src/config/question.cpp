#include "rpswave/config/question.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "rpswave/config/settings.hpp"
#include "rpswave/config/text.hpp"

namespace rpswave {
namespace {

constexpr Bounds any_level{-1e100, 1e100};

void read_axis(Settings& s, const Given& given) {
    const auto& names = s.kind->parameter_names;
    const std::string spelt = unquoted(given.text);
    auto found = std::ranges::find(names, spelt);
    found = found != names.end() ? found : std::ranges::find(names, canonical_name(spelt));
    if (found == names.end() - 1) {
        throw ValueError("the capacity is a whole number; sweep it, and vary a rate");
    }
    if (found == names.end()) {
        throw ValueError(names.size() == 1
                             ? "the model has no parameter; name a rate in its file, as in k = 1"
                             : fmt::format("the model has no such parameter; choose from {}",
                                           fmt::join(names.begin(), names.end() - 1, ", ")));
    }
    s.question.axis = static_cast<std::size_t>(found - names.begin());
}

void read_between(Settings& s, const Given& given) {
    Bounds bounds = any_level;
    if (s.question.axis) {
        const Model::Parameter& parameter = s.kind->model.parameters[*s.question.axis];
        bounds = {parameter.least, parameter.most};
    }
    auto ends = parse_sweep(given.text, bounds);
    if (ends.size() != 2) {
        throw ValueError("give the two ends of the search, as in [0, 2]");
    }
    std::ranges::sort(ends);
    // The search tells values apart by a millionth of the range.
    constexpr double least_relative_range = 1e-7;
    if (ends[1] - ends[0] < least_relative_range * std::max({-ends[0], ends[1], 1e-100})) {
        throw ValueError("the ends are too close together; widen the range");
    }
    s.question.between = ends;
}

void read_species(Settings& s, const Given& given) {
    const auto found = std::ranges::find(s.species(), unquoted(given.text));
    if (found == s.species().end()) {
        throw ValueError(
            fmt::format("name one of the model's species: {}", fmt::join(s.species(), ", ")));
    }
    s.question.species = static_cast<std::size_t>(found - s.species().begin());
}

Key question_key(const char* name, const char* help, void (*read)(Settings&, const Given&),
                 std::string (*show)(const Settings&)) {
    return {question_section,
            name,
            "",
            help,
            Role::fixed,
            [read](Settings& s, const Given& given) {
                if (!s.method->has_question && given.origin == "command line") {
                    throw ValueError(fmt::format("it belongs to the command {}", question_section));
                }
                read(s, given);
            },
            [show](const Settings& s) { return s.method->has_question ? show(s) : ""; }};
}

}  // namespace

std::vector<Key> question_keys(const ModelKind& kind) {
    std::vector<Key> keys{
        question_key(
            "vary", "for find: the rate or parameter to search along", read_axis,
            [](const Settings& s) { return s.kind->parameter_names.at(s.question.axis.value()); }),
        question_key("between", "for find: the two ends of the search", read_between,
                     [](const Settings& s) {
                         return fmt::format("[{}]", fmt::join(s.question.between, ", "));
                     }),
        question_key(
            "measure", "for find: any number of a point that has an error",
            [](Settings& s, const Given& given) { s.question.measure = simplified(given.text); },
            [](const Settings& s) { return s.question.measure; }),
        question_key("species", "for find: the one whose number is meant", read_species,
                     [](const Settings& s) {
                         return s.question.species ? s.species()[*s.question.species] : "";
                     }),
        question_key(
            "level", "for find: the value that the number is to cross",
            [](Settings& s, const Given& given) {
                s.question.level = parse_number(given.text, any_level);
            },
            [](const Settings& s) { return fmt::format("{}", s.question.level.value()); })};
    // A model with a search of its own has these already.
    if (std::ranges::count(kind.own.keys, "tolerance", &Key::name) == 0) {
        for (Key& key : goal_keys(question_section)) {
            key.show = [show = key.show](const Settings& s) { return s.searches() ? show(s) : ""; };
            keys.push_back(std::move(key));
        }
    }
    return keys;
}

}  // namespace rpswave
