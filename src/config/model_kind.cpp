#include "rpswave/config/model_kind.hpp"

#include <utility>

#include "rpswave/theory/general_theory.hpp"

namespace rpswave {

ModelKind general_kind(Model model) {
    return {.model = std::move(model), .theories = {general_theory()}};
}

std::shared_ptr<const ModelKind> completed(ModelKind kind) {
    for (const Model::Parameter& parameter : kind.model.parameters) {
        kind.parameter_names.push_back(parameter.name);
        kind.parameter_datasets.push_back((kind.file_lines.empty() ? "" : "parameter_") +
                                          parameter.name);
    }
    kind.parameter_names.emplace_back("capacity");
    kind.parameter_datasets.emplace_back("capacity");
    kind.keys = keys_for(kind);
    return std::make_shared<const ModelKind>(std::move(kind));
}

std::shared_ptr<const ModelKind>& default_kind() {
    static std::shared_ptr<const ModelKind> kind;
    return kind;
}

}  // namespace rpswave
