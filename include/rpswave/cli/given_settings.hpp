#pragma once

#include "rpswave/cli/command.hpp"

namespace rpswave {

/// The settings of a command: its flags, then its CONFIG, then the defaults. A result serves as a
/// CONFIG too; if it is also the output, the values that flags sweep are added to its own.
Settings settings_of(const Arguments& arguments);

/// Throws an InputError for a model that `mustar` does not apply to.
void require_search(const Settings& settings);

/// Whether the CONFIG is for `mustar`: a result of it, or a file that sets keys of a search and
/// no `realisations`.
bool config_is_for_search(const Arguments& arguments);

/// One file holds one lattice. So a sweep of `cells` stands for a command for each value, whose
/// output has that value at the end of its name. Without one, this gives just `arguments`.
std::vector<Arguments> split_by_cells(const Arguments& arguments);

}  // namespace rpswave
