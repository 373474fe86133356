#pragma once

namespace rpswave {

/// From now on USR1, TERM and INT ask for a stop instead of ending the process.
void catch_stop_signals();

bool stop_signalled();

/// Seconds since this process started.
double process_seconds();

/// When to stop simulating so that everything is saved before a time limit.
class Deadline {
public:
    /// `limit` is in `process_seconds`; `result_bytes` is what remains to be written after a stop.
    Deadline(double limit, double result_bytes) : limit_(limit), result_bytes_(result_bytes) {}

    /// Slow checkpoints move the deadline forward.
    void note_save(double seconds);

    bool reached() const;
    double limit() const { return limit_; }

private:
    double limit_;
    double result_bytes_;
    double longest_save_ = 0;
};

}  // namespace rpswave
