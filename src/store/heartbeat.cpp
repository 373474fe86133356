#include "rpswave/store/heartbeat.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <fstream>

namespace rpswave {
namespace {

std::string host_name() {
    std::array<char, 256> name{};
    ::gethostname(name.data(), name.size() - 1);
    return name.data();
}

}  // namespace

Heartbeat Heartbeat::of_this_process(std::string progress) {
    return {host_name(), ::getpid(), std::time(nullptr), std::move(progress)};
}

std::optional<Heartbeat> Heartbeat::read(const std::filesystem::path& path) {
    std::ifstream in(path);
    Heartbeat beat;
    if (!(in >> beat.host >> beat.process >> beat.time)) {
        return std::nullopt;
    }
    std::getline(in >> std::ws, beat.progress);
    return beat;
}

int Heartbeat::write(int descriptor) const {
    // One write of a fixed size, so that a reader never meets the tail of a longer text.
    const std::string text =
        fmt::format("{:<511.511}\n", fmt::format("{} {} {}\n{}\n", host, process, time, progress));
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

std::string Heartbeat::name() const {
    return fmt::format("process {} on {}", process, host);
}

}  // namespace rpswave
