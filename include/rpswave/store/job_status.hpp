#pragma once

#include <optional>

#include "rpswave/measure/table.hpp"
#include "rpswave/store/locked_output.hpp"

namespace rpswave {

/// What an output and its checkpoints hold.
struct JobStatus {
    Header header;
    Settings settings;
    Tables tables;
    std::vector<std::string> warnings;
    std::uint64_t saved = 0;
    std::uint64_t missing = 0;
    bool written = false;  ///< whether the result file has all the saved work
    std::optional<Heartbeat> holder;
    bool is_copy = false;  ///< saved by another program, without the sums

    bool complete() const { return written && missing == 0; }
    const char* state() const {
        return is_copy ? "a copy" : holder ? "running" : complete() ? "complete" : "stopped";
    }
};

/// It may be asked while a job runs.
JobStatus read_status(const OutputPaths& paths);

}  // namespace rpswave
