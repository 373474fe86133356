#include "rpswave/store/heartbeat.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

#include "rpswave/support/numbers.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
Heartbeat Heartbeat::of_this_process(std::string progress, std::int64_t advanced) {
    return {host_name(),         ::getpid(), std::time(nullptr),
            std::move(progress), advanced,   JobRun::of_this_process()};
}

std::optional<Heartbeat> Heartbeat::read(const std::filesystem::path& path) {
    std::ifstream in(path);
    Heartbeat beat;
    if (!(in >> beat.host >> beat.process >> beat.time)) {
        return std::nullopt;
    }
    std::getline(in.ignore(), beat.progress);
    in >> beat.advanced >> beat.run.job >> beat.run.restarts;  // since 1.2.0
    return beat;
}

int Heartbeat::write(int descriptor) const {
    // One write of a fixed size, so that a reader never meets the tail of a longer text.
    const std::string text =
        fmt::format("{:<511.511}\n", fmt::format("{} {} {}\n{}\n{} {} {}\n", host, process, time,
                                                 progress, advanced, run.job, run.restarts));
    // Without the sync, a network file system would keep it on this node.
    const bool written = ::pwrite(descriptor, text.data(), text.size(), 0) > 0 &&
                         (::fdatasync(descriptor) == 0 || errno == EINVAL);
    return written ? 0 : errno;
}

bool Heartbeat::is_local() const {
    return host == host_name();
}

double Heartbeat::age() const {
    return static_cast<double>(std::time(nullptr) - time);
}

double Heartbeat::seconds_since_advance() const {
    return advanced > 0 ? static_cast<double>(time - advanced) + std::max(0.0, age())
                        : not_a_number;
}

std::string Heartbeat::last_advance() const {
    const double seconds = seconds_since_advance();
    return std::isnan(seconds)
               ? "it does not say when its work last advanced"
               : fmt::format("its work last advanced {} ago", format_duration(seconds));
}

std::string Heartbeat::name() const {
    return fmt::format("process {} on {}", process, host);
}

}  // namespace rpswave
