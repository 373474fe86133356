#include "rpswave/config/model_kind.hpp"

#include <utility>

#include "rpswave/config/search.hpp"
#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/spectrum.hpp"
#include "rpswave/measure/stationarity.hpp"

namespace rpswave {
namespace {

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

Columns columns_of_points(const ModelKind& kind) {
    Columns columns = parameter_columns(kind, "", std::nullopt);
    for (const ObservableType& type : kind.observables) {
        columns.add(type.columns);
        for (const auto& sums : type.later_sums) {
            columns.add(
                {{sums.name + "_realisations",
                  "realisations that have the sums '" + sums.name + "'", Column::Type::count}});
        }
    }
    columns.add(
        {{"flags", "0 if the measurements can be trusted, or else why not", Column::Type::flags}});
    for (const Theory& theory : kind.theories) {
        columns.add(theory.columns());
    }
    Column engine{.name = "point_engine",
                  .long_name = "the engine that ran it",
                  .type = Column::Type::text,
                  .labels = {"none"}};
    std::ranges::transform(engine_types(), std::back_inserter(engine.labels), &EngineType::name);
    columns.add({engine});
    std::vector<std::string> first = kind.parameter_datasets;
    first.insert(first.end(), kind.first_columns.begin(), kind.first_columns.end());
    columns.put_first(first);
    return columns;
}

}  // namespace

ModelKind general_kind(Model model) {
    return {std::move(model),
            {moments_observable(), spectrum_observable(), stationarity_observable()}};
}

bool ModelKind::measures(std::string_view observable) const {
    return std::ranges::count(observables, observable, &ObservableType::name) > 0;
}

bool ModelKind::needs_record() const {
    return std::ranges::any_of(observables, &ObservableType::needs_record);
}

std::shared_ptr<const ModelKind> completed(ModelKind kind) {
    kind.parameter_names.clear();
    kind.parameter_datasets.clear();
    kind.arrays.clear();
    kind.curve_columns = nullptr;
    for (const Model::Parameter& parameter : kind.model.parameters) {
        kind.parameter_names.push_back(parameter.name);
        kind.parameter_datasets.push_back((kind.file_lines.empty() ? "" : "parameter_") +
                                          parameter.name);
    }
    kind.parameter_names.emplace_back("capacity");
    kind.parameter_datasets.emplace_back("capacity");
    kind.keys = keys_for(kind);
    kind.point_columns = std::make_shared<Columns>(columns_of_points(kind));
    if (kind.search) {
        Columns columns = parameter_columns(kind, "curve_", kind.search->axis());
        columns.add(kind.search->columns());
        kind.curve_columns = std::make_shared<Columns>(std::move(columns));
    }
    for (const ObservableType& type : kind.observables) {
        kind.arrays.insert(kind.arrays.end(), type.arrays.begin(), type.arrays.end());
    }
    for (const Theory& theory : kind.theories) {
        if (kind.measures("spectrum")) {
            std::ranges::copy(theory.arrays(), std::back_inserter(kind.arrays));
        }
    }
    return std::make_shared<const ModelKind>(std::move(kind));
}

std::shared_ptr<const ModelKind>& default_kind() {
    static std::shared_ptr<const ModelKind> kind;
    return kind;
}

}  // namespace rpswave
