#pragma once

#include "rpswave/cli/command.hpp"

namespace rpswave {

/// The settings of a command: its flags, then its CONFIG, then the defaults. A result serves as a
/// CONFIG too; if it is also the output, the values that flags sweep are added to its own.
Settings settings_of(const Arguments& arguments);

/// A search if the CONFIG is a result of one, or sets its keys and no `realisations`. Else a sweep.
const Method& method_of_config(const Arguments& arguments);

/// One file holds one lattice. So a sweep of `cells` stands for a command for each value, whose
/// output has that value at the end of its name. Without one, this gives just `arguments`.
std::vector<Arguments> split_by_cells(const Arguments& arguments);

}  // namespace rpswave
