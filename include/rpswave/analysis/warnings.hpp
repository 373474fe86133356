#pragma once

#include "rpswave/analysis/advice.hpp"
#include "rpswave/analysis/columns.hpp"

namespace rpswave {

/// All that a reader of a result must know before using it, each with what to change.
std::vector<Advice> warnings_of(const Settings& settings, const Method& method,
                                const Tables& tables);

/// One to a line, as a file stores them.
std::string warning_lines(const std::vector<Advice>& warnings);

/// Whether the values of μ in a sweep were evidently chosen to find this curve's μ*.
bool seeks_mu_star(const Settings& settings, const CurveSummary& curve);

/// Rates that play no part at some point of the settings.
std::vector<Advice> idle_rate_advice(const Settings& settings);

}  // namespace rpswave
