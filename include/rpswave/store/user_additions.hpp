#pragma once

// What users add to a result (datasets, groups, links, and attributes anywhere) goes on into every
// file that is made from it by extending or merging.

#include <filesystem>
#include <span>

#include "rpswave/store/hdf5.hpp"

namespace rpswave {

/// Tries the copy in memory, so that nothing is simulated in vain. Throws an InputError that names
/// what cannot be kept, and warns of what must be renamed.
void check_user_additions(std::span<const std::filesystem::path> earlier_results);

/// The new result must have its tables. Warns of the additions that no longer fit its axes.
void keep_user_additions(std::span<const std::filesystem::path> earlier_results, h5::File& result);

}  // namespace rpswave
