#pragma once

#include <optional>

#include "rpswave/model/system.hpp"

namespace rpswave {

/// The rates of three equivalent species, each of which preys on the next. Some engines know more
/// about such a table of reactions than about others.
struct ThreeCycle {
    double birth, selection, replacement, mutation, hop, swap;

    /// Nothing unless the system's table is exactly of that form.
    static std::optional<ThreeCycle> of(const System& system);
};

}  // namespace rpswave
