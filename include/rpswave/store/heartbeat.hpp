#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace rpswave {

/// The content of a lock file, which its holder rewrites every second.
struct Heartbeat {
    std::string host;
    pid_t process = 0;
    std::int64_t time = 0;
    std::string progress;

    static Heartbeat of_this_process(std::string progress);

    /// Nothing if the file is gone, or still empty.
    static std::optional<Heartbeat> read(const std::filesystem::path& path);

    /// Returns 0 or the error number.
    int write(int descriptor) const;

    bool is_local() const;
    double age() const;
    std::string name() const;
};

}  // namespace rpswave
