#pragma once

#include <string>
#include <vector>

#include "rpswave/model/system.hpp"

namespace rpswave {

/// Reads a start state: columns A, B and C in any order, and a row to a cell. `name` is for
/// messages. Throws an InputError unless there are `cells` rows that each fit in `capacity`.
std::vector<Count> parse_start_table(const std::string& text, const std::string& name,
                                     std::size_t cells, Count capacity);

}  // namespace rpswave
