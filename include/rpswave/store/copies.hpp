#pragma once

// Other programs, such as xarray, can save a result again in ways that change what its numbers
// mean.

#include <span>
#include <string>

#include "rpswave/store/hdf5.hpp"

namespace rpswave {

/// Throws an InputError if a dataset of ours has its axes in another order, or is packed, or if the
/// species are others. Rows may be left out, and an axis may be cut down to one value.
void require_faithful(const h5::File& file);

/// Throws an InputError unless the file has each point's settings, and these datasets.
void require_datasets(const h5::File& file, std::vector<std::string> names = {});

}  // namespace rpswave
