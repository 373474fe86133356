#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "rpswave/platform/machine.hpp"

namespace rpswave {

/// The content of a lock file, which its holder rewrites every second.
struct Heartbeat {
    std::string host;
    pid_t process = 0;
    std::int64_t time = 0;
    std::string progress;

    std::int64_t advanced = 0;  ///< when the work last did, by the holder's clock; 0 if unknown
    JobRun run{};

    static Heartbeat of_this_process(std::string progress, std::int64_t advanced);

    /// Nothing if the file is gone, or still empty.
    static std::optional<Heartbeat> read(const std::filesystem::path& path);

    /// Returns 0 or the error number.
    int write(int descriptor) const;

    bool is_local() const;
    double age() const;

    /// NaN for the lock of an older rpswave.
    double seconds_since_advance() const;

    /// As "its work last advanced 3 s ago".
    std::string last_advance() const;
    std::string name() const;
};

}  // namespace rpswave
