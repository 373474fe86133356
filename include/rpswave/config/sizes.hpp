#pragma once

#include "rpswave/config/settings.hpp"

namespace rpswave {

// Sizes are doubles, so that no product of settings can overflow.

/// The counts in one realisation's record.
double record_values(const Settings& settings);

/// Those that a rank holds at once. Without a record, they are a block and its buffers.
double held_values(const Settings& settings);

/// The values of one point's arrays. Without `measured`, those of the theories alone.
double array_values(const Settings& settings, bool measured = true);

/// The trajectories that a point keeps.
double kept_record_bytes(const Settings& settings);

double spectrum_bins(const Settings& settings);

/// One point's exact sums in memory.
double sums_bytes(const Settings& settings);

/// A result of `run`.
double result_bytes(const Settings& settings, double points);

/// Checkpoints are folded into one when they take this much more room than that one would. The
/// floor spares small jobs a fold at every other save.
double room_before_folding(double folded_bytes);

/// The most that a new job has on disk at once, with its result.
double peak_disk_bytes(const Settings& settings, double points, double ranks);

/// The most bins that a point's distribution has.
std::size_t most_count_bins(const Settings& settings);

}  // namespace rpswave
