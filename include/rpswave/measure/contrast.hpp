// What the two contrasts share. Each says how far a peak stands above the value at zero.
#pragma once

#include <string>

#include "rpswave/measure/observable.hpp"

namespace rpswave {

/// Why a species has none. The numbers are stored in result files.
enum class ContrastStatus { found, not_measured, conserved, short_record };

/// NAME, its error and its status.
std::vector<Column> contrast_columns(const std::string& name, const std::string& long_name);

/// Unless there is a reason for none, which it then stores.
void put_contrast(const std::string& name, const Measurement& measurement, std::size_t species,
                  const Estimate& contrast, Row& row);

}  // namespace rpswave
