#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

namespace rpswave {

/// Keeps a second job off an output while the first lives, and no longer.
///
/// The kernel drops `flock` when its holder dies. Where the file system has no such locks, or
/// keeps them to one node, a heartbeat in the file tells a live holder from a dead one.
class JobLock {
public:
    /// Throws an InputError that names the holder.
    JobLock(std::filesystem::path path, const std::filesystem::path& output);
    JobLock(const JobLock&) = delete;
    JobLock& operator=(const JobLock&) = delete;
    ~JobLock();

    /// A line of progress, which the next heartbeat carries.
    void announce(std::string progress);

    struct Holder {
        std::string name;
        std::string progress;
    };

    /// The live holder of a lock, if it has one.
    static std::optional<Holder> holder(const std::filesystem::path& path);

private:
    void write_heartbeat();

    std::filesystem::path path_;
    int descriptor_ = -1;
    std::mutex mutex_;
    std::condition_variable wake_;
    bool released_ = false;
    std::string progress_;
    std::thread heart_;
};

}  // namespace rpswave
