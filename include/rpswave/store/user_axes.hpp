#pragma once

// A user's datasets are copied as they are, while the points and curves of a result may grow or
// move.

#include <map>
#include <string>

#include "rpswave/store/hdf5.hpp"

namespace rpswave {

/// Attaches the copied datasets to the axes that they still fit. One with a row for each point gets
/// the attribute `point_rows` if those have changed, and a warning; likewise for curves.
/// `copies` maps each one's path in the old file to that in the new.
void fit_to_new_axes(const h5::File& old, h5::File& result,
                     const std::map<std::string, std::string>& copies);

}  // namespace rpswave
