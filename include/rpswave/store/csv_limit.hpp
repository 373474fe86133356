#pragma once

#include <deque>

#include "rpswave/config/curve_study.hpp"
#include "rpswave/store/csv_parts.hpp"

namespace rpswave {

/// A row for each family of curves that differ only in the capacity, from any of the files. It has
/// their answer at infinite capacity.
CsvPart limit_part(const std::deque<Chosen>& files);

}  // namespace rpswave
