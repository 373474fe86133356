#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Checks the question, and makes the settings measure its number along its axis. Throws an
/// InputError.
void fit_to_question(Settings& settings, bool lists_observables);

}  // namespace rpswave
