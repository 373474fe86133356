// All that goes with a model besides its reactions. General code knows a model only through this.
#pragma once

#include <any>
#include <memory>
#include <string>
#include <vector>

#include "rpswave/config/keys.hpp"
#include "rpswave/config/model_checks.hpp"
#include "rpswave/model/model.hpp"
#include "rpswave/theory/general_theory.hpp"

namespace rpswave {

class CurveStudy;

/// How configs and results spell a model.
struct ModelNaming {
    std::string title = "the built-in one";  ///< in messages
    std::vector<std::string> lines{};        ///< its text, which a result stores
    std::string explanation{};               ///< of its reactions, for `plan` and `theory`
    std::string section = "model";           ///< of its parameters in a config
    // Prefixes keep names that a user chose apart from those of our own keys and datasets.
    std::string key_prefix{};
    std::string dataset_prefix{};
    std::int64_t format = 2;  ///< the oldest file format that can hold it
};

/// A point's sums as format 1 stored them.
struct UnnamedSums {
    Bytes bytes;
    bool per_bin;
    std::uint64_t realisations;
};

/// What can be measured and predicted for a model, besides the observables that suit any.
struct Repertoire {
    std::vector<ObservableType> observables{};
    std::vector<Theory> theories{general_theory()};  ///< each may build on those before it
    const CurveStudy* curves = nullptr;
    /// Released columns keep their places in a table, and the others follow.
    std::vector<std::string> first_columns{};
    /// Only for a model that is old enough to have such files.
    void (*add_format_1_sums)(const Measurement&, const UnnamedSums&, PointSums&) = nullptr;
};

/// The settings that only this model has.
struct OwnSettings {
    std::vector<Key> keys{};
    std::any options{};  ///< what those keys set
};

struct ModelKind {
    explicit ModelKind(
        Model its_model, ModelNaming its_naming = {},
        std::shared_ptr<const ModelChecks> its_checks = std::make_shared<ModelChecks>(),
        Repertoire its_repertoire = {}, OwnSettings its_settings = {});

    const Model model;
    const ModelNaming naming;
    const std::shared_ptr<const ModelChecks> checks;
    const Repertoire repertoire;
    const OwnSettings own;

    // These follow from the above.
    const std::vector<std::string> parameter_names;  ///< of a point's values
    const std::vector<std::string> parameter_datasets;
    const std::vector<Key> keys;  ///< in the order in which they must be read
};

/// The model of settings that name none. A program sets it before it reads its arguments.
std::shared_ptr<const ModelKind>& default_kind();

}  // namespace rpswave
