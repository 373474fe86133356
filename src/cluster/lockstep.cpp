#include "rpswave/cluster/lockstep.hpp"

#include <fmt/format.h>

#include <boost/mpi/collectives/all_reduce.hpp>

namespace rpswave {

void Lockstep::meet_if_due(double done) {
    if (since_meeting_.seconds() > 0.2) {
        meet(done);
    }
}

void Lockstep::wait_for_all(double done) {
    while (exchange(done, false)) {
    }
}

bool Lockstep::exchange(double done, bool busy) {
    const bool is_root = world_.rank() == root_rank;
    const std::array<double, 4> mine{1 - done, busy ? 1.0 : 0, stop_signalled() ? 1.0 : 0,
                                     is_root && deadline_.reached() ? 1.0 : 0};
    std::array<double, 4> most{};
    mpi::all_reduce(world_, mine.data(), mine.size(), most.data(), mpi::maximum<double>());
    const auto [left, any_busy, signalled, late] = most;
    if ((signalled > 0 || late > 0) && left > 0) {
        throw SharedFailure(
            fmt::format("stopped by {} with {:.2g}% done, and nothing was written. This command "
                        "cannot be resumed; give it more time, or less to do",
                        signalled > 0 ? "a signal" : "the time limit", 100 * (1 - left)),
            stopped_early);
    }
    if (is_root) {
        show_(1 - left);
    }
    since_meeting_.restart();
    return any_busy > 0;
}

}  // namespace rpswave
