#pragma once

#include "rpswave/store/hdf5.hpp"

namespace rpswave {

/// Copies to a new result what a user added to the one that it replaces: datasets, groups, links,
/// and attributes anywhere. Warns of those that no longer fit.
void keep_user_additions(const h5::File& old, h5::File& result);

}  // namespace rpswave
