// The setting `observables`: what is measured, and so which datasets and theories a result has.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "rpswave/measure/flags.hpp"
#include "rpswave/measure/observable.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {

struct ModelKind;
class CurveStudy;

/// It is made whole from a model and a list of names, and is only ever shared as a constant.
struct Observation {
    /// With the model's usual observables.
    explicit Observation(const ModelKind& kind);
    /// `asked` replaces the model's own curves. With no names it has just the moments of a steady
    /// state.
    Observation(const ModelKind& kind, const std::vector<std::string>& names,
                std::shared_ptr<const CurveStudy> asked = nullptr);

    bool measures(std::string_view observable) const;
    bool needs_record() const;
    bool needs_cells() const;
    bool needs_steady_state() const;
    bool needs_frequencies() const;
    /// Those of the observables that a user can ask for.
    std::vector<std::string> names() const;

    /// The datasets that a flag condemns.
    std::vector<std::string> spoilt_by(Flag flag) const;

    std::vector<ObservableType> observables;
    bool is_usual;
    /// None unless it `needs_frequencies`. They compare only what is measured.
    std::vector<Theory> theories;
    std::shared_ptr<const CurveStudy> asked_curves;
    const CurveStudy* curves = nullptr;  ///< null unless its observable is measured
    std::shared_ptr<const Columns> point_columns, curve_columns;
    std::vector<ArrayDataset> arrays;
    /// For each dataset that has an error, the flags that condemn it.
    std::map<std::string, Flags> spoilers;
};

/// All that this model can measure, in the order of their datasets.
std::vector<ObservableType> offered_observables(const ModelKind& kind);
bool can_be_chosen(const ObservableType& type);

/// The names that a user can ask for with this model.
std::vector<std::string> observable_names(const ModelKind& kind);
std::vector<std::string> usual_observable_names(const ModelKind& kind);

/// Reads a list of such names. Throws a ValueError.
std::vector<std::string> parse_observables(const ModelKind& kind, std::string_view text);

}  // namespace rpswave
