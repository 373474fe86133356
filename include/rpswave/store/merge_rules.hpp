#pragma once

#include "rpswave/store/saved_work.hpp"

namespace rpswave {

/// The work in some shards, which have been found to belong together.
struct Shards {
    Header header;
    Settings settings;  ///< without the shard
    std::uint32_t count = 1;
    SavedWork saved;

    /// The indices of those that are missing or unfinished.
    std::vector<std::uint32_t> unfinished() const;
};

/// The first that only `one` measures; empty if there is none.
std::string observable_only_in(const Settings& one, const Settings& other);
/// Whether a search with `one` could end sooner.
bool has_looser_goal(const Settings& one, const Settings& other);

/// Throws an InputError if they overlap, if their settings differ, or if a job is still on one.
Shards gather_shards(const std::vector<std::string>& names);

/// Throws an InputError if the merge of the shards with these names would replace more of their
/// ensemble's work than they have, or if an array's would replace any other work.
void require_no_loss(const std::filesystem::path& output, const std::vector<std::string>& names,
                     const Shards& shards);

/// For an array that is yet to be queued, whose shards will all end with these settings. Throws an
/// InputError if its merge would be refused, and warns of work at the output that it would repeat.
void foresee_merge(const std::filesystem::path& output, const Settings& settings);

}  // namespace rpswave
