#pragma once

#include "rpswave/analysis/advice.hpp"
#include "rpswave/measure/table.hpp"

namespace rpswave {

/// All that a reader of a result must know before using it, each with what to change.
std::vector<Advice> warnings_of(const Settings& settings, const Tables& tables);

/// One to a line, as a file stores them.
std::string warning_lines(const std::vector<Advice>& warnings);

}  // namespace rpswave
