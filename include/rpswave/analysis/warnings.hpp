#pragma once

#include <map>

#include "rpswave/analysis/advice.hpp"
#include "rpswave/measure/table.hpp"

namespace rpswave {

/// All that a reader of a result must know before using it, each with what to change.
std::vector<Advice> warnings_of(const Settings& settings, const Tables& tables);

/// As a file stores them: each attribute has a line for each warning.
std::map<std::string, std::string> warning_attributes(const std::vector<Advice>& warnings);

}  // namespace rpswave
