#pragma once

#include "rpswave/cyclic/search/crossing.hpp"

namespace rpswave {

/// A named number of a table's row. Datasets, CSV and JSON all take their names from here.
struct Column {
    std::string name;
    std::string long_name;
    std::vector<double*> cells;  ///< in the row: one, or one for each species
    bool integer = false;
    bool measured = true;  ///< absent from a file that holds only theory
};

std::vector<Column> columns_of(PointSummary& row);
std::vector<Column> columns_of(CurveSummary& row);

/// Both tables of a result.
struct Tables {
    std::vector<PointSummary> points;
    std::vector<CurveSummary> curves;
};

}  // namespace rpswave
