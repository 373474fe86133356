#pragma once

#include <functional>
#include <string>
#include <vector>

#include "rpswave/model/point.hpp"
#include "rpswave/model/system.hpp"

// A model as it is described: names, and rates that are still formulas. It never changes.
namespace rpswave {

/// All that a rate may depend on.
struct Conditions {
    const Point& point;
    Lattice lattice;
    double length = 1;  ///< of the domain's side
};

struct Model {
    struct Parameter {
        std::string name;
        double default_value = 0;
        std::string meaning{};
        double least = 0;
        double most = 1e12;
        std::vector<std::string> symbols{};      ///< that a user may type for its name
        std::vector<std::string> other_names{};  ///< that other programs give it
    };

    /// A reaction, and the formula for its rate.
    struct Rule {
        Reaction reaction;
        std::function<double(const Conditions&)> rate;
    };

    using Numbers = std::function<std::vector<double>(const Conditions&)>;

    using Placer = std::function<std::vector<Placement>(const Conditions&)>;

    /// Adds a rule. One across an edge is given from one end, and gains its mirror image.
    void add(Reaction reaction, const std::function<double(const Conditions&)>& rate);

    System at(const Conditions& conditions) const;

    std::vector<std::string> species;
    std::vector<Parameter> parameters{};
    std::vector<Rule> rules{};
    Numbers start_densities{};  ///< if unset, the species and the vacancies share equally
    Numbers signature{};        ///< if unset, the whole table of reactions
    /// Whether every rate is valid within the parameters' bounds, and never falls as one grows. The
    /// last corner of a sweep then stands for all of it in a check of limits.
    bool rates_only_rise = false;
    Placer placer{};  ///< unless the settings have their own
    /// The names that a formula may use after the parameters and N, and the values of all of those.
    std::vector<std::string> derived_names{};
    Numbers derived_values{};
};

}  // namespace rpswave
