#pragma once

#include <condition_variable>
#include <ctime>
#include <mutex>
#include <optional>
#include <thread>

#include "rpswave/store/heartbeat.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {

/// A live job has the output.
class OutputTaken : public InputError {
public:
    using InputError::InputError;
};

/// Keeps a second job off an output while the first lives, and no longer.
///
/// A job makes a lock file with a name of its own and then looks for others, so of two that start
/// together at least one sees the other. That needs no `flock` across nodes. On one node `flock`
/// tells a live holder from a dead one at once; between nodes the heartbeat does. A node that has
/// lost its network may still reach the disk, so a later run of the same SLURM job always wins.
class JobLock {
public:
    /// Outwaits a holder that has just died. Throws an OutputTaken that names a live one.
    /// `silence` is the seconds without a heartbeat after which another node counts as dead.
    JobLock(std::filesystem::path folder, const std::filesystem::path& output,
            double silence = usual_silence);
    JobLock(const JobLock&) = delete;
    JobLock& operator=(const JobLock&) = delete;
    ~JobLock();

    /// A line of progress, which the next heartbeat carries. The work has advanced if `done`, which
    /// may be in any unit, has changed.
    void announce(std::string progress, double done);

    /// Throws if this job stalled for so long that another took it for dead.
    void require_held() const;

    /// The holder that seems to live, without waiting to be sure.
    static std::optional<Heartbeat> holder(const std::filesystem::path& folder);

    /// The holder that does live. It may take `silence` seconds to tell.
    static std::optional<Heartbeat> proven_holder(const std::filesystem::path& folder,
                                                  double silence = usual_silence);

private:
    static constexpr double usual_silence = 30;

    void create_file(const std::filesystem::path& output);
    void remove_file();
    void keep_beating();

    std::filesystem::path folder_, path_;
    int descriptor_ = -1;
    std::mutex mutex_;
    std::condition_variable wake_;
    bool released_ = false;
    std::string progress_;
    double done_ = 0;
    std::int64_t advanced_ = std::time(nullptr);
    std::thread heart_;
};

}  // namespace rpswave
