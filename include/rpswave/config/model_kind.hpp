// All that goes with a model besides its reactions: what is measured, which theories apply, and
// whether it has a search. General code knows a model only through this row.
#pragma once

#include <any>
#include <functional>
#include <memory>

#include "rpswave/config/keys.hpp"
#include "rpswave/config/model_checks.hpp"
#include "rpswave/engine/engine.hpp"
#include "rpswave/model/model.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {

class Search;

struct ModelKind {
    Model model;
    std::vector<ObservableType> observables{};  ///< besides those that suit any model
    std::vector<Theory> theories{};             ///< each may build on those before it
    std::shared_ptr<const Search> search{};     ///< if it has one

    std::vector<std::string> file_lines{};  ///< if it is from a model file
    std::string explanation{};              ///< of its reactions, for `plan` and `theory`

    std::vector<Key> own_keys{};
    std::any options{};  ///< what those keys set
    /// Released columns keep their places in a table, and the others follow.
    std::vector<std::string> first_columns{};
    std::shared_ptr<const ModelChecks> checks = std::make_shared<ModelChecks>();
    /// Whether `auto` may pick an engine of packs for a point.
    std::function<bool(const EngineType&, const Settings&, const Point&)> suits =
        [](const auto&...) { return false; };
    /// Whether its realisations in a pack of `lanes` have been measured to be as good as
    /// independent.
    bool lanes_are_untied = false;

    // `completed` derives the rest.
    std::vector<Key> keys{};                        ///< in the order in which they must be read
    std::vector<std::string> parameter_names{};     ///< of a point's values
    std::vector<std::string> parameter_datasets{};  ///< a prefix keeps a user's apart from ours
};

/// A model with the observables that suit any.
ModelKind general_kind(Model model);

std::shared_ptr<const ModelKind> completed(ModelKind kind);

/// The model that settings are for. A program sets it before it reads its arguments.
std::shared_ptr<const ModelKind>& default_kind();

}  // namespace rpswave
