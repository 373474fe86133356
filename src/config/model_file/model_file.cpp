#include "rpswave/config/model_file/model_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

/// The value of a formula, which must lie from 0 to `most`.
struct CheckedFormula {
    double operator()(const Point& point) const {
        const double value = formula(point.values);
        if (!(value >= 0 && value <= most)) {
            std::vector<std::string> values;
            for (std::size_t i = 0; i < names.size(); ++i) {
                values.push_back(fmt::format("{} = {}", names[i], point[i]));
            }
            throw InputError(fmt::format(
                "{}: the {} {} is {} at {}; it must be from 0 to {:g}, so change it or the values",
                place, what, formula.text(), value, fmt::join(values, ", "), most));
        }
        return value;
    }

    Formula formula;
    std::string place;
    std::vector<std::string> names;  ///< of a point's values
    const char* what;
    double most;
};

}  // namespace

Model ModelFile::model() const {
    std::vector<std::string> names(parameters.size() + 1, "N");
    std::ranges::transform(parameters, names.begin(), &Model::Parameter::name);
    Model model{species, parameters};
    for (const Process& process : processes) {
        const auto rate = std::make_shared<CheckedFormula>(
            CheckedFormula{process.rate, process.place, names, "rate", 1e12});
        for (const Reaction& reaction : process.reactions) {
            model.add(reaction, [rate, is_move = process.is_move,
                                 across = reaction.reach == Reach::edge](const Conditions& at) {
                const double neighbours = 2 * static_cast<double>(at.lattice.dimensions);
                const double value = (*rate)(at.point);
                return is_move  ? at.lattice.rate_of(value, at.length)
                       : across ? value / neighbours
                                : value;
            });
        }
    }
    if (!start.empty()) {
        model.start_densities = [names, start = start,
                                 count = species.size()](const Conditions& at) {
            std::vector<double> densities(count);
            double sum = 0;
            for (const auto& [of_species, density, place] : start) {
                sum += densities[of_species] =
                    CheckedFormula{density, place, names, "start density", 1}(at.point);
            }
            if (sum > 1 + 1e-14) {
                throw InputError(
                    fmt::format("{}: the start densities add up to {:.15g}; they are shares of a "
                                "cell, so make that 1 or less",
                                start[0].place, sum));
            }
            return densities;
        };
    }
    return model;
}

std::vector<std::string> ModelFile::lines() const {
    std::vector<std::string> all{fmt::format("species: {}", fmt::join(species, " "))};
    for (const Model::Parameter& parameter : parameters) {
        all.push_back(fmt::format("{} = {}", parameter.name, parameter.default_value));
    }
    for (const Process& process : processes) {
        all.push_back(process.text + " : " + process.rate.text());
    }
    for (const StartDensity& of : start) {
        (&of == start.data() ? all.emplace_back("start: ") : all.back() += ", ") +=
            species[of.species] + " = " + of.density.text();
    }
    return all;
}

}  // namespace rpswave
