// What `auto` chooses depends on the realisations that a point begins with. Files that belong
// together must therefore follow the one that began first.
#pragma once

#include <filesystem>

#include "rpswave/config/settings.hpp"

namespace rpswave {

/// Settles the plans that the settings lack. Under `auto` they are those of the rest of the
/// output's array, or else those of `source`, the result that the settings came from, if there is
/// one. Warns if the other shards may have other plans.
void settle_plans_for(const std::filesystem::path& output, const std::filesystem::path& source,
                      Settings& settings);

}  // namespace rpswave
