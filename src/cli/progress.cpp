#include "rpswave/cli/progress.hpp"

#include <algorithm>
#include <utility>

#include "rpswave/platform/machine.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {

ProgressLine::ProgressLine(LockedOutput& locked_output)
    : output_(locked_output), on_terminal_(errors_reach_terminal()) {}

void ProgressLine::update(double done, const std::function<std::string()>& describe) {
    if (since_shown_.seconds() < 0.25) {
        return;
    }
    since_shown_.restart();
    const std::string line = describe();
    output_.announce(line, done);
    if (on_terminal_) {
        fmt::print(stderr, "\r{}\x1b[K", line);
        standing_ = true;
    } else if (since_start_.seconds() >= next_log_line_) {
        fmt::print(stderr, "{}\n", line);
        next_log_line_ = since_start_.seconds() + std::clamp(next_log_line_, 8.0, 600.0);
    }
}

void ProgressLine::show_share(double share) {
    update(share, [&] {
        return fmt::format(
            "{:.3g}% done, {} left", 100 * share,
            share > 0 ? format_duration(since_start_.seconds() * (1 - share) / share) : "?");
    });
}

void ProgressLine::clear() {
    if (std::exchange(standing_, false)) {
        std::fputs("\r\x1b[K", stderr);
    }
}

void ProgressDisplay::show(const StageProgress& progress) {
    if (stage_ == 0 || progress.saved_before != latest_.saved_before) {
        ++stage_;
        earlier_stages_ += latest_.done;
        since_stage_.restart();
    }
    latest_ = progress;
    line_.update(progress.done.effort, [&] { return describe(progress); });
}

std::string ProgressDisplay::describe(const StageProgress& progress) const {
    const WorkDone& done = progress.done;
    const double left = std::max(0.0, progress.effort - done.effort - done.resumed_effort);
    const std::uint64_t before = in_stages_ ? 0 : progress.saved_before;
    // Realisations end a pack at a time, so the share is that of the effort.
    const auto to_do = static_cast<double>(progress.realisations);
    const double share =
        1 - (left > 0 ? left / progress.effort * to_do / (static_cast<double>(before) + to_do) : 0);
    return fmt::format(
        "{}{:.0f}% done, {}/{} realisations, {}events/s, {} left",
        in_stages_ ? fmt::format("stage {}: ", stage_) : "", std::floor(100 * share),
        before + done.realisations, before + progress.realisations,
        with_prefix((earlier_stages_.events + done.events) / since_start_.seconds()),
        done.effort > 0 ? format_duration(left / done.effort * since_stage_.seconds()) : "?");
}

void ProgressDisplay::close() {
    WorkDone all = earlier_stages_;
    all += latest_.done;
    output_.announce("writing the result", -1);
    line_.clear();
    if (stage_ > 0) {
        const double seconds = since_start_.seconds();
        fmt::print(stderr, "Simulated {} in {}, at {}events/s.\n",
                   counted(all.realisations, "realisation"), format_duration(seconds),
                   with_prefix(all.events / seconds));
        if (const double busy = all.busy_seconds / seconds / ranks_;
            busy < 0.5 && ranks_ > 1 && seconds > 5) {
            fmt::print(stderr,
                       "The ranks were busy for only {:.0f}% of that; rpswave plan suggests how "
                       "many to use.\n",
                       100 * busy);
        }
    }
}

}  // namespace rpswave
