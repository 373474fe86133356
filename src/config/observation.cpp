#include "rpswave/config/observation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string.hpp>

#include "rpswave/config/curve_study.hpp"
#include "rpswave/config/model_kind.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/measure/coarsening.hpp"
#include "rpswave/measure/distribution.hpp"
#include "rpswave/measure/extinction.hpp"
#include "rpswave/measure/fronts.hpp"
#include "rpswave/measure/growth.hpp"
#include "rpswave/measure/losses.hpp"
#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/outliers.hpp"
#include "rpswave/measure/profile.hpp"
#include "rpswave/measure/series.hpp"
#include "rpswave/measure/spectrum.hpp"
#include "rpswave/measure/spirals.hpp"
#include "rpswave/measure/stationarity.hpp"
#include "rpswave/theory/contrast_theory.hpp"
#include "rpswave/theory/structure_theory.hpp"

namespace rpswave {
namespace {

using Presence = ObservableType::Presence;

std::vector<std::string> names_where(const std::vector<ObservableType>& types,
                                     bool (*is_wanted)(const ObservableType&)) {
    std::vector<std::string> names;
    for (const ObservableType& type : types) {
        if (is_wanted(type)) {
            names.push_back(type.name);
        }
    }
    return names;
}

std::vector<ObservableType> observables_for(const ModelKind& kind,
                                            const std::vector<std::string>& names) {
    std::vector<ObservableType> types = offered_observables(kind);
    std::erase_if(types, [&](const ObservableType& type) {
        if (type.presence == Presence::companion) {
            return std::ranges::find_first_of(type.goes_with, names) == type.goes_with.end();
        }
        return can_be_chosen(type) && std::ranges::count(names, type.name) == 0;
    });
    const bool is_checked = std::ranges::any_of(types, [](const ObservableType& type) {
        return can_be_chosen(type) && type.checks_steady_state;
    });
    const bool is_steady =
        names.empty() || std::ranges::any_of(types, &ObservableType::needs_steady_state);
    std::erase_if(types, [&](const ObservableType& type) {
        return type.presence == Presence::for_steady_state &&
               (!is_steady || (is_checked && type.checks_steady_state));
    });
    return types;
}

/// A prediction of something that is not measured is still stored, but has no part in a verdict.
Theory comparing_only(Theory theory, const std::vector<ObservableType>& observables) {
    const auto is_unmeasured = [&](const Theory::Compared& number) {
        return std::ranges::none_of(observables, [&](const ObservableType& type) {
            return std::ranges::count(type.columns, number.measured, &Column::name) > 0;
        });
    };
    for (const Theory::Compared& number : theory.compared) {
        if (is_unmeasured(number)) {
            theory.extras.push_back({number.predicted, theory.name + " " + number.measured});
        }
    }
    std::erase_if(theory.compared, is_unmeasured);
    return theory;
}

/// With a column for each of the point's values, but for the one that is `left_out`.
Columns parameter_columns(const ModelKind& kind, const std::string& prefix,
                          std::optional<std::size_t> left_out) {
    const auto& parameters = kind.model.parameters;
    Columns columns(parameters.size() + 1, kind.model.species.size());
    for (std::size_t i = 0; i <= parameters.size(); ++i) {
        const bool is_capacity = i == parameters.size();
        if (i != left_out) {
            columns.add_parameter(
                {.name = prefix + kind.parameter_datasets[i],
                 .long_name = is_capacity ? "slots in a cell" : parameters[i].meaning,
                 .type = is_capacity ? Column::Type::count : Column::Type::real,
                 .measured = false},
                i);
        }
    }
    return columns;
}

Columns columns_of_points(const ModelKind& kind, const Observation& observation) {
    Columns columns = parameter_columns(kind, "", std::nullopt);
    for (const ObservableType& type : observation.observables) {
        columns.add(type.columns);
        for (const auto& sums : type.later_sums) {
            columns.add({{.name = sums.name + "_realisations",
                          .long_name = "realisations that have the sums '" + sums.name + "'",
                          .type = Column::Type::count,
                          .since = sums.since}});
        }
    }
    columns.add(
        {{"flags", "0 if the measurements can be trusted, or else why not", Column::Type::flags}});
    for (const Theory& theory : observation.theories) {
        columns.add(theory.columns());
    }
    Column engine{.name = "point_engine",
                  .long_name = "the engine that ran it",
                  .type = Column::Type::text,
                  .labels = {"none"}};
    std::ranges::transform(engine_types(), std::back_inserter(engine.labels), &EngineType::name);
    columns.add({engine,
                 {.name = "point_width",
                  .long_name = "realisations in each of its packs",
                  .type = Column::Type::count,
                  .since = 130}});
    std::vector<std::string> first = kind.parameter_datasets;
    first.insert(first.end(), kind.repertoire.first_columns.begin(),
                 kind.repertoire.first_columns.end());
    columns.put_first(first);
    return columns;
}

}  // namespace

std::vector<ObservableType> offered_observables(const ModelKind& kind) {
    std::vector<ObservableType> types{moments_observable(), spectrum_observable()};
    types.insert(types.end(), kind.repertoire.observables.begin(),
                 kind.repertoire.observables.end());
    types.insert(types.end(),
                 {structure_with_theory(), series_observable(), extinction_observable(),
                  stationarity_observable(), coarsening_observable(), outliers_observable(),
                  spirals_observable(), contrast_theory(), growth_observable(), losses_observable(),
                  profile_observable(), distribution_observable(), fronts_observable()});
    return types;
}

bool can_be_chosen(const ObservableType& type) {
    return type.presence == Presence::usual || type.presence == Presence::on_request;
}

Observation::Observation(const ModelKind& kind) : Observation(kind, usual_observable_names(kind)) {}

Observation::Observation(const ModelKind& kind, const std::vector<std::string>& names,
                         std::shared_ptr<const CurveStudy> asked)
    : observables(observables_for(kind, names)),
      is_usual(this->names() == usual_observable_names(kind)),
      asked_curves(std::move(asked)) {
    for (const ObservableType& type : observables) {
        arrays.insert(arrays.end(), type.arrays.begin(), type.arrays.end());
        for (const std::string& name : type.estimates()) {
            spoilers[name] = type.spoilt_by |
                             flag_if(std::ranges::count(type.of_free_fronts, name) > 0, wrapped);
        }
    }
    for (const Theory& theory : kind.repertoire.theories) {
        if (needs_frequencies()) {
            theories.push_back(comparing_only(theory, observables));
        }
        if (measures("spectrum")) {
            std::ranges::copy(theory.arrays(), std::back_inserter(arrays));
        }
    }
    point_columns = std::make_shared<Columns>(columns_of_points(kind, *this));
    if (const CurveStudy* study = asked_curves ? asked_curves.get() : kind.repertoire.curves;
        study != nullptr && measures(study->observable())) {
        curves = study;
        spoilers[study->table().answer] =
            std::ranges::find(observables, study->observable(), &ObservableType::name)->spoilt_by;
        Columns columns = parameter_columns(kind, "curve_", curves->axis());
        columns.add(curves->columns());
        curve_columns = std::make_shared<Columns>(std::move(columns));
    }
}

bool Observation::measures(std::string_view observable) const {
    return std::ranges::count(observables, observable, &ObservableType::name) > 0;
}

bool Observation::needs_record() const {
    return std::ranges::any_of(observables, &ObservableType::needs_record);
}

bool Observation::needs_cells() const {
    return std::ranges::any_of(observables, &ObservableType::needs_cells);
}

bool Observation::needs_steady_state() const {
    return std::ranges::count(observables, Presence::for_steady_state, &ObservableType::presence) >
           0;
}

bool Observation::needs_frequencies() const {
    return std::ranges::any_of(observables, &ObservableType::needs_frequencies);
}

std::vector<std::string> Observation::names() const {
    return names_where(observables, can_be_chosen);
}

std::vector<std::string> Observation::spoilt_by(Flag flag) const {
    std::vector<std::string> datasets;
    for (const auto& [name, flags] : spoilers) {
        if ((flags & flag) != 0) {
            datasets.push_back(name);
        }
    }
    return datasets;
}

std::vector<std::string> observable_names(const ModelKind& kind) {
    return names_where(offered_observables(kind), can_be_chosen);
}

std::vector<std::string> usual_observable_names(const ModelKind& kind) {
    return names_where(offered_observables(kind),
                       [](const ObservableType& type) { return type.presence == Presence::usual; });
}

std::vector<std::string> parse_observables(const ModelKind& kind, std::string_view text) {
    const std::vector<std::string> known = observable_names(kind);
    std::vector<std::string> names;
    boost::split(names, simplified(text), boost::is_any_of(", \t[]()'\"+"));
    std::erase(names, "");
    for (const std::string& name : names) {
        if (std::ranges::count(known, name) > 0) {
            continue;
        }
        if (std::ranges::count(observable_names(*default_kind()), name) > 0) {
            throw ValueError(fmt::format("{} is only for the built-in model; this one has {}", name,
                                         fmt::join(known, ", ")));
        }
        const auto meant = nearest(name, known);
        throw ValueError(fmt::format("there is no observable '{}'; {}", excerpt(name),
                                     meant
                                         ? fmt::format("did you mean '{}'?", *meant)
                                         : fmt::format("choose from {}", fmt::join(known, ", "))));
    }
    if (names.empty()) {
        throw ValueError(fmt::format("name one or more of {}", fmt::join(known, ", ")));
    }
    return names;
}

}  // namespace rpswave
