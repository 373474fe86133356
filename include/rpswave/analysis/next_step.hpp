#pragma once

#include "rpswave/config/method.hpp"
#include "rpswave/config/settings.hpp"
#include "rpswave/measure/table.hpp"

namespace rpswave {

/// The command that finishes a stopped job.
std::string going_on(const Method& method, const std::string& file);

/// The command that a user most likely wants once this result is complete.
std::string next_command(const Settings& settings, const Tables& tables, const std::string& file);

}  // namespace rpswave
