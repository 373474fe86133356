#pragma once

#include "rpswave/config/model_kind.hpp"

namespace rpswave {

/// Gives the program the built-in model, with all that rests on its symmetry: the modes, two
/// theories, and the command that searches for μ*. It may measure `more` too.
void install_built_in_model(const std::vector<ObservableType>& more = {});

}  // namespace rpswave
