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
        const std::vector<double> values = with_derived(point, file->derived);
        const double value = formula(values);
        if (!(value >= 0 && value <= most)) {
            std::vector<std::string> shown;
            for (const std::string& name : file->value_names()) {
                shown.push_back(fmt::format("{} = {}", name, values[shown.size()]));
            }
            throw InputError(
                fmt::format("{}: the {} {} is {} at {}; it must be from 0 to {:g}, so {}", place,
                            what, formula.text(), value, fmt::join(shown, ", "), most, remedy));
        }
        return value;
    }

    Formula formula;
    std::string place;
    std::shared_ptr<const ModelFile> file;
    const char* what;
    double most;
    const char* remedy = "change it or the values";
};

constexpr const char* start_remedy =
    "give shares of a cell, and write a count of 10 in each cell as 10/N";

}  // namespace

std::vector<double> with_derived(const Point& point, std::span<const ModelFile::Derived> derived) {
    std::vector<double> values = point.values;
    for (const ModelFile::Derived& each : derived) {
        values.push_back(each.value(values));
    }
    return values;
}

std::vector<std::string> ModelFile::value_names() const {
    std::vector<std::string> names(parameters.size() + 1, "N");
    std::ranges::transform(parameters, names.begin(), &Model::Parameter::name);
    std::ranges::transform(derived, std::back_inserter(names), &Derived::name);
    return names;
}

Model ModelFile::model() const {
    const auto file = std::make_shared<const ModelFile>(*this);
    Model model{species, parameters};
    for (const Process& process : processes) {
        const auto rate = std::make_shared<CheckedFormula>(
            CheckedFormula{process.rate, process.place, file, "rate", 1e12});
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
        model.start_densities = [file](const Conditions& at) {
            std::vector<double> densities(file->species.size());
            double sum = 0;
            for (const auto& [of_species, density, place] : file->start) {
                sum += densities[of_species] = CheckedFormula{
                    density, place, file, "start density", 1, start_remedy}(at.point);
            }
            if (sum > 1 + 1e-14) {
                throw InputError(
                    fmt::format("{}: the start densities add up to {:.15g}, which is over 1; {}",
                                file->start[0].place, sum, start_remedy));
            }
            return densities;
        };
    }
    std::ranges::transform(derived, std::back_inserter(model.derived_names), &Derived::name);
    model.derived_values = [file](const Conditions& at) {
        return with_derived(at.point, file->derived);
    };
    if (!placing.empty()) {
        model.placer = [file](const Conditions& at) {
            std::vector<Placement> all;
            for (const PlaceList& line : file->placing) {
                std::ranges::copy(line.at(at, with_derived(at.point, file->derived)),
                                  std::back_inserter(all));
            }
            return all;
        };
    }
    return model;
}

std::vector<std::string> ModelFile::lines() const {
    std::vector<std::string> all{fmt::format("species: {}", fmt::join(species, " "))};
    for (const Model::Parameter& parameter : parameters) {
        all.push_back(fmt::format("{} = {}", parameter.name, parameter.default_value));
    }
    for (const auto& [name, value] : derived) {
        all.push_back(name + " = " + value.text());
    }
    for (const Process& process : processes) {
        all.push_back(process.text + " : " + process.rate.text());
    }
    for (const StartDensity& of : start) {
        (&of == start.data() ? all.emplace_back("start: ") : all.back() += ", ") +=
            species[of.species] + " = " + of.density.text();
    }
    for (const PlaceList& line : placing) {
        all.push_back("place: " + line.text());
    }
    return all;
}

}  // namespace rpswave
