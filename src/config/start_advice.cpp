#include "rpswave/config/start_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace rpswave {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();
/// A rarer lack moves a mean by less than the error of 10⁴ realisations.
constexpr double often_lacking = 0.01;
/// The share by which rounding may change a species that nothing else brings back.
constexpr double harmless_rounding = 0.1;

bool is_made_from_others(const System& system, const Start& start, Content species) {
    Supply others = supply_at_start(system, start);
    others[species] = 0;
    return supply_ever(system, others)[species] > 0;
}

std::string fault_of_rounding(const System& system, const Start& start, Content species,
                              const std::string& name) {
    const double wanted = system.start_densities[species] * system.capacity;
    const double count = std::round(start.mean_densities(system)[species] * system.capacity);
    if (count > 0 && (std::abs(count - wanted) <= harmless_rounding * wanted ||
                      is_made_from_others(system, start, species))) {
        return {};
    }
    return fmt::format(
        "the uniform start rounds the {:.3g} of {} in a cell to {}; raise the capacity, or give "
        "the counts in a start file",
        wanted, name, count > 0 ? fmt::format("{}", count) : "none");
}

std::string fault_of_chance(const System& system, const Start& start, Content species,
                            const std::string& name) {
    const double chance = std::exp(system.slots() * std::log1p(-system.start_densities[species]));
    if (chance < often_lacking || is_made_from_others(system, start, species)) {
        return {};
    }
    return fmt::format(
        "{:.0f}% of the random starts have no {}, and nothing then makes it; raise the capacity, "
        "or give the counts in a start file",
        100 * chance, name);
}

std::vector<Advice> off_centre_advice(const Settings& settings) {
    if (!settings.placer || !settings.observation->measures("profile")) {
        return {};
    }
    const Lattice& lattice = settings.lattice;
    const std::size_t centre = lattice.side / 2 * (lattice.dimensions == 2 ? lattice.side + 1 : 1);
    const auto placements = settings.system_at(settings.points().front()).placements;
    if (std::ranges::any_of(placements,
                            [&](const Placement& of) { return of.covers(lattice, centre); })) {
        return {};
    }
    return {{"off centre",
             "spread and its exponent are about the centre, and nothing is placed there; to follow "
             "a seed, place it at centre or by r",
             {"spread", "spread_exponent"}}};
}

}  // namespace

Supply supply_at_start(const System& system, const Start& start) {
    const bool cells_meet = std::ranges::count(system.reactions, Reach::edge, &Reaction::reach) > 0;
    const double slots =
        start.kind == Start::Kind::uniform && !cells_meet && system.placements.empty()
            ? system.capacity
            : system.slots();
    Supply supply{};
    supply[vacancy] = 1;
    std::ranges::copy(start.mean_densities(system), supply.begin());
    for (std::size_t species = 0; species < system.species; ++species) {
        supply[vacancy] -= supply[species];
    }
    constexpr double rounding_of_sum = 1e-14;
    if (supply[vacancy] < rounding_of_sum) {
        supply[vacancy] = 0;
    }
    for (double& amount : supply) {
        amount =
            start.kind == Start::Kind::random && amount > 0 ? no_limit : std::round(amount * slots);
    }
    return supply;
}

std::optional<Content> lacking_reactant(const Reaction& reaction, const Supply& supply) {
    for (const Content content : std::span(reaction.before).first(reaction.slots())) {
        if (reaction.takes(content) > supply[content]) {
            return content;
        }
    }
    return std::nullopt;
}

Supply supply_ever(const System& system, Supply at_start) {
    const Prospects prospects = system.prospects_of(at_start);
    for (std::size_t content = 0; content < content_count; ++content) {
        if (prospects.can_rise[content]) {
            at_start[content] = no_limit;
        }
    }
    return at_start;
}

std::vector<Advice> start_advice(const Settings& settings) {
    const Start& start = settings.start;
    if (settings.has_given_start()) {
        return off_centre_advice(settings);
    }
    const auto fault_of = start.kind == Start::Kind::uniform ? fault_of_rounding : fault_of_chance;
    std::map<Content, std::pair<std::string, std::vector<Point>>> faults;
    for (const Point& point : settings.points()) {
        const System system = settings.system_at(point);
        for (Content species = 0; species < static_cast<Content>(system.species); ++species) {
            if (system.start_densities[species] == 0) {
                continue;
            }
            const std::string fault = fault_of(system, start, species, settings.species()[species]);
            if (!fault.empty()) {
                faults.try_emplace(species, fault, std::vector<Point>{})
                    .first->second.second.push_back(point);
            }
        }
    }
    std::vector<Advice> advice;
    for (const auto& [species, found] : faults) {
        const auto& [fault, where] = found;
        advice.push_back({"start of " + settings.species()[species],
                          fmt::format("at {}, {}", settings.label_of_several(where), fault)});
    }
    return advice;
}

}  // namespace rpswave
