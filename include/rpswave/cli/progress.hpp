#pragma once

#include "rpswave/cluster/ensemble.hpp"
#include "rpswave/support/stopwatch.hpp"

namespace rpswave {

/// A line that rewrites itself on a terminal, or ever rarer plain lines in a log. `status` gets
/// the same line through the output.
class ProgressLine {
public:
    explicit ProgressLine(LockedOutput& locked_output);
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { clear(); }

    /// `describe` is called only when a new line is due. `done` changes whenever the work advances.
    void update(double done, const std::function<std::string()>& describe);

    /// For work of which only the share that is done is known.
    void show_share(double share);

    void clear();

private:
    LockedOutput& output_;
    bool on_terminal_;
    bool standing_ = false;  ///< on the terminal
    Stopwatch since_start_, since_shown_;
    double next_log_line_ = 2;
};

/// The progress of an ensemble.
class ProgressDisplay {
public:
    ProgressDisplay(LockedOutput& locked_output, bool in_stages, std::size_t ranks)
        : output_(locked_output),
          line_(locked_output),
          in_stages_(in_stages),
          ranks_(static_cast<double>(ranks)) {}

    void show(const StageProgress& progress);

    /// Clears the line, and prints what this job did.
    void close();

private:
    std::string describe(const StageProgress& progress) const;

    LockedOutput& output_;
    ProgressLine line_;
    bool in_stages_;
    double ranks_;
    Stopwatch since_start_, since_stage_;
    int stage_ = 0;
    StageProgress latest_;
    WorkDone earlier_stages_;
};

}  // namespace rpswave
