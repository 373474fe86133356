#pragma once

#include <string>
#include <vector>

// Each prints its times as JSON.
namespace rpswave {

/// One engine on one core.
void print_engine_speed(const std::vector<std::string>& words);

/// A request for work, and a reduction of one point's sums, between two ranks.
void print_message_times();

}  // namespace rpswave
