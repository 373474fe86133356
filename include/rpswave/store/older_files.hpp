// All that the store knows of how earlier releases wrote their files.
#pragma once

#include <span>
#include <string>

#include "rpswave/store/saved_work.hpp"

namespace rpswave {

/// Adds the keys that a format lacked, with the values that it implies.
void add_implied_keys(std::int64_t format, GivenSettings& given);

/// Work that continues these files, the latest last, takes on such values. It says so.
void keep_implied_keys(std::span<const Header> files, Settings& settings);
/// The same for one of these shards, so that it can be compared with the others.
void share_implied_keys(std::span<const Header> shards, const Header& shard, Settings& settings);

/// Gives the settings of a file the plans that its work was run with, where it did not store them.
void complete_plans(const Header& header, Settings& settings);

/// Adds a piece of sums of any release, under today's names.
void add_stored_sums(const Measurement& measurement, const Source& source, PointSums& sums);

/// Format 1 had no flags and no warnings.
inline bool has_checks(const Header& header) {
    return header.format > 1;
}

/// Whether a dataset of ours has not always had its present `long_name`.
inline bool was_described_otherwise(const std::string& dataset) {
    return dataset == "spectrum_chi2";  // in 1.0.0
}

}  // namespace rpswave
