#pragma once

#include <optional>

#include "rpswave/measure/table.hpp"
#include "rpswave/store/locked_output.hpp"

namespace rpswave {

class RemainingWork;

/// One task of a job array.
struct ShardStatus {
    std::string file;  ///< empty if it has yet to start
    std::uint64_t saved = 0;
    std::uint64_t missing = 0;
    bool written = false;
    std::optional<Heartbeat> holder;

    const char* state() const {
        if (holder || file.empty()) {
            return holder ? "running" : "missing";
        }
        return written && missing == 0 ? "complete" : "stopped";
    }
};

/// What an output and its checkpoints hold, or the shards of an array.
struct JobStatus {
    Header header;
    Settings settings;
    Tables tables;
    std::vector<std::string> warnings;
    std::uint64_t saved = 0;
    std::uint64_t missing = 0;
    bool written = false;  ///< whether the result file has all the saved work
    std::optional<Heartbeat> holder;
    bool is_copy = false;               ///< saved by another program, without the sums
    std::vector<ShardStatus> shards{};  ///< of an array, by index
    bool awaits_merge = false;          ///< whether they stand for an output that lacks their work

    bool complete() const { return written && missing == 0; }
    const char* state() const {
        if (is_copy || holder) {
            return is_copy ? "a copy" : "running";
        }
        return !complete() ? "stopped" : awaits_merge ? "unmerged" : "complete";
    }
};

/// Fills in the tables and the warnings from the sums.
void summarise_saved_work(RemainingWork& remaining, JobStatus& status);

/// It may be asked while a job runs.
JobStatus read_status(const OutputPaths& paths);

}  // namespace rpswave
