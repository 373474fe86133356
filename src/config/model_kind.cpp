#include "rpswave/config/model_kind.hpp"

#include <utility>

#include "rpswave/config/search.hpp"
#include "rpswave/measure/moments.hpp"
#include "rpswave/measure/spectrum.hpp"
#include "rpswave/measure/stationarity.hpp"

namespace rpswave {

ModelKind general_kind(Model model) {
    return {std::move(model)};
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
