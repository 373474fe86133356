#include "rpswave/config/model_kind.hpp"

#include <utility>

namespace rpswave {
namespace {

std::vector<std::string> names_of_values(const Model& model, const std::string& prefix) {
    std::vector<std::string> names;
    names.reserve(model.parameters.size() + 1);
    for (const Model::Parameter& parameter : model.parameters) {
        names.push_back(prefix + parameter.name);
    }
    names.emplace_back("capacity");
    return names;
}

}  // namespace

ModelKind::ModelKind(Model its_model, ModelNaming its_naming,
                     std::shared_ptr<const ModelChecks> its_checks, Repertoire its_repertoire,
                     OwnSettings its_settings)
    : model(std::move(its_model)),
      naming(std::move(its_naming)),
      checks(std::move(its_checks)),
      repertoire(std::move(its_repertoire)),
      own(std::move(its_settings)),
      parameter_names(names_of_values(model, "")),
      parameter_datasets(names_of_values(model, naming.dataset_prefix)),
      keys(keys_for(*this)) {}

std::shared_ptr<const ModelKind>& default_kind() {
    static std::shared_ptr<const ModelKind> kind;
    return kind;
}

}  // namespace rpswave
