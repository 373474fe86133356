#pragma once

#include "rpswave/config/model_kind.hpp"

namespace rpswave {

/// The built-in model with all that rests on its symmetry: modes, two theories, and the search.
/// A program may measure more on it.
std::shared_ptr<const ModelKind> cyclic_kind(const std::vector<ObservableType>& more = {});

}  // namespace rpswave
