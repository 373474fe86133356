#pragma once

#include "rpswave/config/settings.hpp"
#include "rpswave/measure/table.hpp"

// Results in words and small tables.
namespace rpswave {

/// Rows of a table on a job's last screen, and in `status`.
inline constexpr std::size_t screenful = 24;
inline constexpr std::size_t status_rows = 60;

/// What suits the result of this command.
std::string describe_result(const Settings& settings, const Tables& tables, std::size_t most_rows);

}  // namespace rpswave
