#pragma once

#include "rpswave/analysis/columns.hpp"

// Results in words and small tables.
namespace rpswave {

/// The hop rate and the Hopf point, and why there is no theory where there is none.
std::string describe_model(const Settings& settings, bool searching);

/// Rows of a table on a job's last screen, and in `status`.
inline constexpr std::size_t screenful = 24;
inline constexpr std::size_t status_rows = 60;

/// What suits the result of this command.
std::string describe_result(const Settings& settings, const Method& method, const Tables& tables,
                            std::size_t most_rows);

}  // namespace rpswave
