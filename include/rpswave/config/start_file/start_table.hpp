#pragma once

#include <vector>

#include "rpswave/config/start_file/start_columns.hpp"

namespace rpswave {

/// Reads a start state: a column for each species in any order, and a row to a cell. Throws an
/// InputError at the first row that does not fit the shape.
std::vector<Count> parse_start_table(TextLines lines, const StartShape& shape);

}  // namespace rpswave
