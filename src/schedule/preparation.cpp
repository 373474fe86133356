#include "rpswave/schedule/preparation.hpp"

#include <fmt/format.h>

#include "rpswave/platform/long_step.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {

void prepare_points(const Settings& settings, const Deadline& deadline) {
    if (settings.searches()) {
        return;  // it has no points yet
    }
    const std::vector<Point> points = settings.points();
    const LongStep step;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if ((stop_signalled() || deadline.reached()) &&
            step.is_far_from_done(static_cast<double>(i) / static_cast<double>(points.size()))) {
            throw StoppedEarly(fmt::format(
                "stopped by {} with the theory of {} of {} points prepared, and nothing was "
                "simulated; give the job more time, or fewer points",
                stop_signalled() ? "a signal" : "the time limit", i, points.size()));
        }
        settings.kind->checks->outlook(settings, points[i]);
    }
}

}  // namespace rpswave
