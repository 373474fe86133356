#pragma once

#include "rpswave/support/stopwatch.hpp"

namespace rpswave {

/// A step that cannot be resumed, so that a stop wastes all of it.
class LongStep {
public:
    /// Whether, with this share done, too much is left to see it through when a stop is due.
    bool is_far_from_done(double share) const {
        constexpr double seconds_to_judge_by = 0.25;
        constexpr double harmless_delay = 1;
        const double seconds = since_start_.seconds();
        return share > 0 && seconds > seconds_to_judge_by &&
               seconds * (1 - share) > harmless_delay * share;
    }

private:
    Stopwatch since_start_;
};

}  // namespace rpswave
