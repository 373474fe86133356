#pragma once

#include <array>
#include <optional>

#include "rpswave/config/text_lines.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// What a start file must fit.
struct StartShape {
    Lattice lattice;
    std::vector<double> capacities;
    std::vector<std::string> species;
};

/// Where a start file has what.
struct StartColumns {
    using Column = std::optional<std::size_t>;

    char separator = ',';
    std::size_t width = 0;
    std::vector<std::size_t> species;
    Column cell{}, y{}, x{}, vacancies{}, capacity{};
    bool has_index = false;       ///< an unnamed first column, as pandas and R write
    bool three_decimals = false;  ///< so that 2.000 is not two thousand
};

/// Reads titles and the header, up to the first row of counts. Throws an InputError if there is no
/// telling the columns, or if a title states another shape.
StartColumns read_start_columns(TextLines& lines, const StartShape& shape);

}  // namespace rpswave
