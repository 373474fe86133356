#pragma once

#include "rpswave/config/model_kind.hpp"

namespace rpswave {

/// The built-in model with all that rests on its symmetry: modes, two theories, and the search.
ModelKind cyclic_kind();

}  // namespace rpswave
