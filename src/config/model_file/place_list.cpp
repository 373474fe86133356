#include "rpswave/config/model_file/place_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cmath>

#include "rpswave/config/model_file/statement.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

constexpr std::size_t most_placements = 100;
/// In cells. Rounding must not decide whether a cell on a bound is inside.
constexpr double bound_slack = 1e-7;

[[noreturn]] void refuse_region(const std::string& text) {
    throw ValueError(
        fmt::format("'{}' is no region; write centre, or bounds on x, y or r such as 'r < 5', '2 "
                    "<= x < 10' or 'x = 3 and y > 4'",
                    excerpt(text)));
}

/// At a word between spaces, in any case.
std::vector<std::string> split_at_word(const std::string& text, const std::string& word) {
    std::vector<std::string> parts;
    boost::iter_split(parts, text, boost::first_finder(" " + word + " ", boost::is_iequal()));
    return parts;
}

/// The terms and the relations between them, in turn.
std::vector<std::string> terms_and_relations(const std::string& text) {
    std::vector<std::string> parts(1);
    for (const char letter : text) {
        if (const bool is_relation = letter == '<' || letter == '>' || letter == '=';
            is_relation != (parts.size() % 2 == 0)) {
            parts.emplace_back();
        }
        parts.back() += letter;
    }
    std::ranges::transform(parts, parts.begin(),
                           [](const std::string& part) { return trimmed(part); });
    return parts;
}

bool is_coordinate(const std::string& term) {
    return term == "x" || term == "y" || term == "r";
}

}  // namespace

PlaceList::PlaceList(const std::string& text, std::string origin,
                     const std::vector<std::string>& species, const ReadFormula& read_formula)
    : origin_(std::move(origin)) {
    std::string plain = plainly_spelt(text);
    for (const auto& [typed, meant] :
         {std::pair("≤", "<="), {"≥", ">="}, {"==", "="}, {"\t", " "}}) {
        boost::replace_all(plain, typed, meant);
    }
    for (const std::string& part : words_in(plain, ",;")) {
        const auto halves = split_at_word(part, "at");
        const std::string what = trimmed(halves[0]);
        const std::size_t gap = what.rfind(' ');
        if (halves.size() != 2 || gap == std::string::npos) {
            throw ValueError(fmt::format(
                "'{}' is not 'COUNT SPECIES at REGION', as in '1 {} at x = 3 and y = 4'",
                excerpt(part), species[0]));
        }
        const auto found = std::ranges::find(species, what.substr(gap + 1));
        if (found == species.end()) {
            throw ValueError(fmt::format("'{}' is no species; choose from {}",
                                         excerpt(what.substr(gap + 1)), fmt::join(species, ", ")));
        }
        Item& item = items_.emplace_back(
            Item{static_cast<Content>(found - species.begin()), read_formula(what.substr(0, gap))});
        for (const std::string& condition : split_at_word(halves[1], "and")) {
            read_condition(trimmed(condition), read_formula, item);
        }
        std::vector<std::string> conditions;
        if (item.is_at_centre) {
            conditions.emplace_back("centre");
        }
        for (const auto& [coordinate, relation, value] : item.bounds) {
            conditions.push_back(fmt::format("{} {} {}", coordinate, relation, value.text()));
        }
        item.text =
            fmt::format("{} {} at {}", item.count.text(), *found, fmt::join(conditions, " and "));
        text_ += (text_.empty() ? "" : ", ") + item.text;
    }
    if (items_.empty() || items_.size() > most_placements) {
        throw ValueError(fmt::format(
            "give 1 to {} items such as '1 {} at centre'; a start file can hold any state",
            most_placements, species[0]));
    }
}

void PlaceList::read_condition(const std::string& text, const ReadFormula& read_formula,
                               Item& item) {
    if (const std::string word = boost::erase_first_copy(simplified(text), "the ");
        word == "centre" || word == "center") {
        item.is_at_centre = true;
        return;
    }
    const auto parts = terms_and_relations(text);
    // The coordinate comes first, or else second.
    const std::size_t subject = is_coordinate(parts[0]) && parts.size() == 3 ? 0 : 2;
    if ((parts.size() != 3 && parts.size() != 5) || !is_coordinate(parts[subject])) {
        refuse_region(text);
    }
    for (std::size_t at = 1; at < parts.size(); at += 2) {
        std::string relation = parts[at];
        constexpr std::array known{"<", "<=", "=", ">=", ">"};
        if (std::ranges::count(known, relation) == 0) {
            refuse_region(text);
        }
        if (at < subject && relation != "=") {
            relation[0] = relation[0] == '<' ? '>' : '<';
        }
        item.bounds.push_back(
            {parts[subject][0], relation, read_formula(parts[at < subject ? at - 1 : at + 1])});
    }
}

bool PlaceList::places(Content species) const {
    return std::ranges::count(items_, species, &Item::species) > 0;
}

Placement PlaceList::placement_of(const Item& item, const Conditions& conditions,
                                  std::span<const double> values) const {
    const auto refusal = [&](const std::string& fault) {
        return InputError(fmt::format("{}: place '{}': {}", origin_, item.text, fault));
    };
    const Lattice& lattice = conditions.lattice;
    const double count = std::round(item.count(values));
    if (!(count >= 1 && count <= conditions.point.capacity())) {
        throw refusal(fmt::format("the count rounds to {}; it must be from 1 to the capacity, {}",
                                  count, conditions.point.capacity()));
    }
    Placement placement{item.species, static_cast<Count>(count)};
    if (item.is_at_centre) {
        placement.r.high = 0;
    }
    const double spacing = conditions.length / static_cast<double>(lattice.side);
    for (const auto& [coordinate, relation, value] : item.bounds) {
        if (coordinate == 'y' && lattice.dimensions == 1) {
            throw refusal("the ring has no y; use x, or dimensions = 2");
        }
        Placement::Range& range = coordinate == 'x'   ? placement.x
                                  : coordinate == 'y' ? placement.y
                                                      : placement.r;
        const double bound = value(values) / spacing;
        if (std::isnan(bound)) {
            throw refusal(
                fmt::format("{} is no number here; change it or the values", value.text()));
        }
        const double slack = relation.back() == '=' ? bound_slack : -bound_slack;
        range = {relation[0] != '<' ? std::max(range.low, bound - slack) : range.low,
                 relation[0] != '>' ? std::min(range.high, bound + slack) : range.high};
    }
    for (std::size_t cell = 0; cell < lattice.cells(); ++cell) {
        if (placement.covers(lattice, cell)) {
            return placement;
        }
    }
    throw refusal(
        fmt::format("no cell is in that region; the cells are at 0 to {:g} in steps of {:g}",
                    conditions.length - spacing, spacing));
}

std::vector<Placement> PlaceList::at(const Conditions& conditions,
                                     std::span<const double> values) const {
    std::vector<Placement> placements;
    placements.reserve(items_.size());
    for (const Item& item : items_) {
        placements.push_back(placement_of(item, conditions, values));
    }
    return placements;
}

std::pair<Model::Placer, std::string> read_placer(const Model& model, const std::string& text,
                                                  const std::string& origin) {
    std::vector<std::string> names(model.parameters.size() + 1, "N");
    std::ranges::transform(model.parameters, names.begin(), &Model::Parameter::name);
    names.insert(names.end(), model.derived_names.begin(), model.derived_names.end());
    const auto is_declared = [&](const std::string& name) {
        return std::ranges::count(names, name) > 0;
    };
    const auto lookup = [&](const std::string& name) {
        if (!is_declared(name)) {
            throw ValueError(fmt::format("'{}' has no value; a formula here may use {}",
                                         excerpt(name), fmt::join(names, ", ")));
        }
        return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    };
    const PlaceList list(text, origin, model.species, [&](const std::string& formula) {
        return Formula(formula, lookup, is_declared);
    });
    return {[list, derived = model.derived_values](const Conditions& at) {
                return list.at(at, derived ? derived(at) : at.point.values);
            },
            list.text()};
}

}  // namespace rpswave
