#include "rpswave/platform/stop.hpp"

#include <algorithm>
#include <atomic>
#include <csignal>

#include "rpswave/support/stopwatch.hpp"

namespace rpswave {
namespace {

std::atomic<bool> signalled = false;
const Stopwatch since_start;

}  // namespace

void catch_stop_signals() {
    struct sigaction action {};
    action.sa_handler = [](int) { signalled = true; };
    action.sa_flags = SA_RESTART;
    sigset_t stops{};
    ::sigemptyset(&stops);
    for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) {
        ::sigaction(signal, &action, nullptr);
        ::sigaddset(&stops, signal);
    }
    // A job script may have held them back from the launcher, and we inherit that.
    ::pthread_sigmask(SIG_UNBLOCK, &stops, nullptr);
}

bool stop_signalled() {
    return signalled;
}

double process_seconds() {
    return since_start.seconds();
}

void Deadline::note_save(double seconds) {
    longest_save_ = std::max(longest_save_, seconds);
}

bool Deadline::reached() const {
    constexpr double slow_bytes_per_second = 30e6;
    const double spare = std::clamp(limit_ / 10, 0.3, 60.0);
    const double margin = spare + 3 * longest_save_ + result_bytes_ / slow_bytes_per_second;
    return process_seconds() >= limit_ - std::min(margin, limit_ / 2);
}

}  // namespace rpswave
