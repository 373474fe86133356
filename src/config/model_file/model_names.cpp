#include "rpswave/config/model_file/model_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

constexpr std::size_t longest_name = 40;
constexpr double largest_parameter = 1e12;

std::size_t letter_count(const std::string& text) {
    return static_cast<std::size_t>(
        std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; }));
}

/// The same for k_1, K1 and k₁.
std::string bare_name(const std::string& name) {
    std::string bare = simplified(name);
    std::erase(bare, '_');
    constexpr std::string_view subscript_lead = "\xe2\x82";
    for (std::size_t at = 0; (at = bare.find(subscript_lead, at)) != std::string::npos; ++at) {
        bare.replace(at, 3, 1, static_cast<char>('0' + (bare[at + 2] & 0x3f)));
    }
    return bare;
}

}  // namespace

bool ModelNames::is_species(const std::string& name) const {
    return std::ranges::count(file_.species, name) > 0;
}

void ModelNames::declare(const std::string& name, const std::string& place) {
    if (name_length(name) != name.size()) {
        throw ValueError(fmt::format(
            "'{}' is not a name; use a letter and then letters, digits or _", excerpt(name)));
    }
    if (letter_count(name) > longest_name) {
        throw ValueError(
            fmt::format("'{}' has over {} letters; shorten it", excerpt(name), longest_name));
    }
    if (const auto [earlier, is_new] = places_.emplace(name, place); !is_new) {
        throw ValueError(fmt::format("'{}' is declared twice, first at {}; rename or delete one",
                                     name, earlier->second));
    }
}

void ModelNames::declare_species(const Statement& statement) {
    if (!file_.species.empty()) {
        throw ValueError("the species are declared twice; put them all on one line");
    }
    for (const std::string& name : words_in(statement.text, " ,;")) {
        declare(name, statement.place);
        file_.species.push_back(name);
    }
    if (file_.species.empty() || file_.species.size() > most_species) {
        throw ValueError(fmt::format("there are {} species; name 1 to {} on this line",
                                     file_.species.size(), most_species));
    }
}

void ModelNames::declare_parameter(const Statement& statement) {
    if (statement.name == "N") {
        throw ValueError("N is the capacity, which a config or --capacity sets; delete this line");
    }
    if (is_species(statement.name)) {
        throw ValueError(fmt::format(
            "'{0}' is a species; give its density as 'start: {0} = 0.1', or rename the parameter",
            statement.name));
    }
    if (definitions_.size() == most_parameters) {
        throw ValueError(fmt::format("a model has at most {} parameters", most_parameters));
    }
    declare(statement.name, statement.place);
    definitions_.push_back(statement);
}

void ModelNames::settle_parameters() {
    std::vector<std::pair<const Statement*, std::set<std::string>>> waiting;
    for (const Statement& definition : definitions_) {
        try {
            std::set<std::string> needs;
            const Formula value = read(definition.text, [&](const std::string& name) {
                require_value(name);
                needs.insert(name);
                return std::size_t{0};
            });
            if (!needs.empty()) {
                needs.erase("N");
                waiting.emplace_back(&definition, needs);
            } else if (std::abs(value({})) <= largest_parameter) {
                file_.parameters.push_back({definition.name, value({}),
                                            "parameter " + definition.name + " of the model",
                                            -largest_parameter, largest_parameter});
            } else {
                throw ValueError(fmt::format("{} is {}; a parameter must be from -1e12 to 1e12",
                                             definition.name, value({})));
            }
        } catch (const ValueError& error) {
            throw InputError(fmt::format("{}: {}", definition.place, error.what()));
        }
    }
    while (!waiting.empty()) {
        const auto known = file_.value_names();
        const auto ready = std::ranges::find_if(waiting, [&](const auto& each) {
            return std::ranges::all_of(each.second, [&](const std::string& name) {
                return std::ranges::count(known, name) > 0;
            });
        });
        if (ready == waiting.end()) {
            throw InputError(
                fmt::format("{}: the definition of '{}' goes round in a circle; give a number to "
                            "one of the parameters in it",
                            waiting[0].first->place, waiting[0].first->name));
        }
        file_.derived.push_back({ready->first->name, formula(ready->first->text)});
        waiting.erase(ready);
    }
}

std::string ModelNames::remedy_for_unknown(const std::string& name) const {
    std::vector<std::string> values{"N"};
    std::ranges::transform(definitions_, std::back_inserter(values), &Statement::name);
    if (name == "t" || simplified(name) == "time") {
        return "a rate cannot depend on time, so give it a fixed value";
    }
    if (const auto twin = std::ranges::find(values, bare_name(name), bare_name);
        twin != values.end()) {
        return fmt::format("did you mean '{}'? Names are case-sensitive", *twin);
    }
    if (name == "E" || (name.starts_with("n_") && is_species(name.substr(2)))) {
        return "the counts of the reactants multiply the rate already, so leave them out";
    }
    const std::string line = fmt::format("add a line such as '{} = 1'", excerpt(name));
    if (const auto near = nearest(name, values)) {
        return fmt::format("did you mean '{}'? If not, {}", *near, line);
    }
    return name == "e" ? "write exp(x) for a power of e, or " + line : line;
}

void ModelNames::require_value(const std::string& name) const {
    if (is_species(name)) {
        throw ValueError(
            fmt::format("'{0}' is a species, which cannot be in a rate or any other formula. The "
                        "counts of the reactants multiply the rate already; if {0} is a catalyst, "
                        "add it to both sides",
                        name));
    }
    if (!is_declared(name)) {
        throw ValueError(
            fmt::format("'{}' is not declared; {}", excerpt(name), remedy_for_unknown(name)));
    }
}

Formula ModelNames::read(const std::string& text, const Formula::Lookup& lookup) const {
    return {text, lookup, [this](const std::string& name) { return is_declared(name); }};
}

Formula ModelNames::formula(const std::string& text) {
    const auto names = file_.value_names();
    return read(text, [&](const std::string& name) {
        require_value(name);
        note_use(name);
        return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    });
}

void ModelNames::check_uses() {
    for (const auto& [name, place] : places_) {
        if (used_.contains(name)) {
            continue;
        }
        if (is_species(name)) {
            throw InputError(fmt::format(
                "{}: '{}' is declared and never used; use it, or delete it", place, name));
        }
        file_.doubts.push_back(
            {place, fmt::format("'{}' is declared and never used, so it changes nothing; use it "
                                "in a formula, or delete it",
                                name)});
    }
}

}  // namespace rpswave
