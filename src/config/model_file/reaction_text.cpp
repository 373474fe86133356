#include "rpswave/config/model_file/reaction_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <numeric>

#include "rpswave/config/model_file/formula.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {
namespace {

constexpr std::size_t most_slots_in_reaction = 3;

/// Sorts a cell's reactants, and leaves each content that the reaction keeps in its slot.
void line_up(std::vector<Content>& before, std::vector<Content>& after) {
    std::ranges::sort(before);
    std::ranges::sort(after);
    const auto kept = [&](const std::vector<Content>& order) {
        return std::inner_product(before.begin(), before.end(), order.begin(), 0, std::plus(),
                                  std::equal_to());
    };
    for (auto order = after; std::ranges::next_permutation(order).found;) {
        after = kept(order) > kept(after) ? order : after;
    }
}

}  // namespace

Content ReactionText::content_named(const std::string& name) const {
    if (const auto found = std::ranges::find(species_, name); found != species_.end()) {
        return static_cast<Content>(found - species_.begin());
    }
    if (name == "0" || name == "E" || name == "Ø" || name == "ø" || name == "⌀") {
        return vacancy;
    }
    const auto meant = std::ranges::find(species_, simplified(name), simplified);
    const auto near = meant != species_.end() ? *meant : nearest(name, species_);
    throw ValueError(
        fmt::format("'{}' is not a species; {}", excerpt(name),
                    near ? fmt::format("did you mean '{}'?", *near)
                         : "write " + name_of(vacancy) +
                               " for an empty slot, or add a new species to the line 'species:'"));
}

std::string ReactionText::name_of(Content content) const {
    return content != vacancy                      ? species_[content]
           : std::ranges::count(species_, "E") > 0 ? "0"
                                                   : "E";
}

std::vector<Content> ReactionText::read_side(const std::string& side) const {
    std::vector<std::string> terms;
    boost::split(terms, side, boost::is_any_of("+|"));
    std::vector<Content> contents;
    for (const std::string& raw : trimmed(side).empty() ? std::vector<std::string>{} : terms) {
        const std::string term = trimmed(raw);
        const std::size_t digits =
            term == "0" ? 0 : std::min(term.size(), term.find_first_not_of("0123456789"));
        const std::string name = boost::trim_left_copy_if(
            term.substr(digits), boost::is_any_of(digits > 0 ? " *" : " "));
        if (name != "0" && (name.empty() || name_length(name) != name.size())) {
            throw ValueError(
                fmt::format("'{}' is not a species with a whole count; write a side as 2 A + B",
                            excerpt(term)));
        }
        const std::size_t count = digits == 0   ? 1
                                  : digits == 1 ? static_cast<std::size_t>(term[0] - '0')
                                                : 10;
        if (count == 0 || contents.size() + count > most_slots_in_reaction) {
            throw ValueError(
                fmt::format("'{}' does not have one to three slots; split the reaction into steps",
                            excerpt(trimmed(side))));
        }
        contents.insert(contents.end(), count, content_named(name));
    }
    return contents;
}

std::string ReactionText::write_side(std::vector<Content> contents, bool across) const {
    if (across) {
        return name_of(contents[0]) + " | " + name_of(contents[1]);
    }
    std::ranges::sort(contents);
    std::vector<std::string> terms;
    for (auto first = contents.begin(); first != contents.end();) {
        const auto count = std::ranges::count(contents, *first);
        terms.push_back(count > 1 ? fmt::format("{} {}", count, name_of(*first)) : name_of(*first));
        first += count;
    }
    return fmt::format("{}", fmt::join(terms, " + "));
}

void ReactionText::refuse_unbalanced(std::vector<Content> before,
                                     std::vector<Content> after) const {
    const std::string counts = fmt::format("{} before and {} after", before.size(), after.size());
    const std::size_t slots = std::max<std::size_t>({1, before.size(), after.size()});
    before.resize(slots, vacancy);
    after.resize(slots, vacancy);
    throw ValueError(
        fmt::format("the slots do not balance, with {}. A birth needs a vacancy, and a death "
                    "leaves one; write {} -> {}",
                    counts, write_side(before, false), write_side(after, false)));
}

Reaction ReactionText::read(const std::string& before, const std::string& after) const {
    auto reactants = read_side(before);
    auto products = read_side(after);
    const bool across = (before + after).find('|') != std::string::npos;
    const auto is_edge = [](const std::string& side, const std::vector<Content>& contents) {
        return contents.size() == 2 && std::ranges::count(side, '|') == 1;
    };
    if (across && !(is_edge(before, reactants) && is_edge(after, products))) {
        throw ValueError(
            fmt::format("across an edge, both sides have one slot on either side of |; write {0} | "
                        "{1} -> {0} | {0}",
                        species_[0], name_of(vacancy)));
    }
    if (reactants.size() != products.size() || reactants.empty()) {
        refuse_unbalanced(reactants, products);
    }
    if (!across) {
        line_up(reactants, products);
    }
    if (reactants == products) {
        throw ValueError("the reaction changes nothing; mend it or delete it");
    }
    constexpr std::array reaches{Reach::slot, Reach::cell, Reach::triple};
    Reaction reaction{across ? Reach::edge : reaches[reactants.size() - 1], {}, {}};
    std::ranges::copy(reactants, reaction.before.begin());
    std::ranges::copy(products, reaction.after.begin());
    return reaction;
}

std::string ReactionText::write(const Reaction& reaction) const {
    const auto side = [&](const Contents& contents) {
        return write_side({contents.begin(), contents.begin() + reaction.slots()},
                          reaction.reach == Reach::edge);
    };
    return side(reaction.before) + " -> " + side(reaction.after);
}

}  // namespace rpswave
