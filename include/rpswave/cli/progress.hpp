#pragma once

#include "rpswave/cluster/ensemble.hpp"
#include "rpswave/support/stopwatch.hpp"

namespace rpswave {

/// A line that rewrites itself on a terminal, or ever rarer plain lines in a log. `status` gets
/// the same line through the journal.
class ProgressDisplay {
public:
    ProgressDisplay(Journal& journal, bool in_stages);

    void show(const StageProgress& progress);

    /// Clears the line, and prints what this job did.
    void close();

private:
    std::string describe(const StageProgress& progress) const;

    Journal& journal_;
    bool in_stages_;
    bool on_terminal_;
    Stopwatch since_start_, since_stage_, since_shown_;
    double next_log_line_ = 10;
    int stage_ = 0;
    StageProgress latest_;
    WorkDone earlier_stages_;
};

}  // namespace rpswave
