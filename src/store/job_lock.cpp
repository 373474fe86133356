#include "rpswave/store/job_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <csignal>
#include <map>
#include <optional>
#include <random>
#include <utility>

#include "rpswave/store/disk.hpp"
#include "rpswave/support/stopwatch.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

/// The ranks of a killed mpirun take a moment to follow it. It is also more than two heartbeats.
constexpr double dying_seconds = 2.5;

/// An empty lock file is left out: its maker has yet to look for others, and will see ours.
std::map<fs::path, Heartbeat> read_locks(const fs::path& folder) {
    std::map<fs::path, Heartbeat> locks;
    for (const auto& path : files_named(folder, "lock")) {
        if (const auto beat = Heartbeat::read(path)) {
            locks.emplace(path, *beat);
        }
    }
    return locks;
}

/// The kernel drops `flock` when its holder dies. Some file systems have no such locks.
bool lives_on_this_node(const fs::path& path, const Heartbeat& beat, double silence) {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    const int error = ::flock(descriptor, LOCK_SH | LOCK_NB) == 0 ? 0 : errno;
    ::close(descriptor);
    if (error == 0 || error == EWOULDBLOCK) {
        return error != 0;
    }
    return beat.age() < silence && (::kill(beat.process, 0) == 0 || errno == EPERM);
}

/// Watches the locks in a folder until each is known to be dead, or one to be alive.
class LockWatch {
public:
    LockWatch(fs::path folder, double silence) : folder_(std::move(folder)), silence_(silence) {}

    std::optional<Heartbeat> wait_for_verdict() {
        for (const Stopwatch waited;; std::this_thread::sleep_for(50ms)) {
            const auto undead = not_dead({});
            if (undead.empty()) {
                return std::nullopt;
            }
            if (waited.seconds() > 1 && !std::exchange(has_spoken_, true)) {
                fmt::print(
                    stderr,
                    "Waiting up to {:.0f} s to see whether {} still holds the lock in '{}'.\n",
                    silence_, undead.begin()->second.name(), folder_.string());
            }
            for (const auto& [path, beat] : undead) {
                const Sighting& seen = sightings_.at(path);
                if (waited.seconds() > dying_seconds &&
                    (beat.is_local() || (seen.changed && seen.unchanged.seconds() < 1))) {
                    return beat;
                }
            }
        }
    }

    std::map<fs::path, Heartbeat> not_dead(const fs::path& ours) {
        auto locks = read_locks(folder_);
        std::erase_if(locks, [&](const auto& lock) {
            return lock.first == ours || is_dead(lock.first, lock.second);
        });
        return locks;
    }

private:
    struct Sighting {
        std::int64_t time;
        bool changed = false;
        Stopwatch unchanged{};
    };

    bool is_dead(const fs::path& path, const Heartbeat& beat) {
        Sighting& seen = sightings_.try_emplace(path, Sighting{beat.time}).first->second;
        if (seen.time != beat.time) {
            seen = {beat.time, true};
        }
        if (JobRun::of_this_process().follows(beat.run)) {
            return true;
        }
        if (beat.is_local()) {
            return !lives_on_this_node(path, beat, silence_);
        }
        // The other node's clock may be wrong either way, so its word alone is never taken. Nor is
        // `flock`, which a file server holds for a dead node.
        const bool looks_old = !seen.changed && beat.age() > silence_;
        return seen.unchanged.seconds() > (looks_old ? dying_seconds : silence_);
    }

    fs::path folder_;
    double silence_;
    std::map<fs::path, Sighting> sightings_;
    bool has_spoken_ = false;
};

}  // namespace

JobLock::JobLock(fs::path folder, const fs::path& output, double silence)
    : folder_(std::move(folder)) {
    LockWatch watch(folder_, silence);
    while (true) {
        if (const auto holder = watch.wait_for_verdict()) {
            throw OutputTaken(fmt::format(
                "another job ({}) is running on '{}', and {}; wait for it, stop it, or choose "
                "another output. If it is stuck out of reach, delete its lock file in '{}'",
                holder->name(), output.string(), holder->last_advance(), folder_.string()));
        }
        create_file(output);
        if (watch.not_dead(path_).empty() && fs::exists(path_)) {
            break;
        }
        remove_file();
        std::this_thread::sleep_for(std::chrono::milliseconds(std::random_device()() % 200));
    }
    for (const auto& path : files_named(folder_, "lock")) {
        if (std::error_code ignored; path != path_) {
            fs::remove(path, ignored);
        }
    }
    heart_ = std::thread([this] { keep_beating(); });
}

JobLock::~JobLock() {
    {
        const std::scoped_lock guard(mutex_);
        released_ = true;
    }
    wake_.notify_one();
    heart_.join();
    remove_file();
}

void JobLock::create_file(const fs::path& output) {
    path_ = folder_ / ("lock-" + unique_token());
    std::error_code error;
    // A job that ends removes the folder, perhaps between our two calls.
    for (int tries = 0; tries < 3 && descriptor_ < 0; ++tries) {
        fs::create_directory(folder_, error);
        descriptor_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (descriptor_ < 0) {
        error = error ? error : std::error_code(errno, std::generic_category());
        throw InputError(fmt::format("cannot write '{}': {}; choose another place with -o",
                                     output.string(), error.message()));
    }
    ::flock(descriptor_, LOCK_EX | LOCK_NB);
    if (const int failure = Heartbeat::of_this_process({}, advanced_).write(descriptor_);
        failure != 0) {
        remove_file();
        throw cannot_write(output, std::generic_category().message(failure));
    }
}

void JobLock::remove_file() {
    // Closed first, since NFS keeps an open file that is removed under another name.
    ::close(std::exchange(descriptor_, -1));
    std::error_code ignored;
    fs::remove(path_, ignored);
    fs::remove(folder_, ignored);  // only if it is empty
}

void JobLock::keep_beating() {
    std::unique_lock guard(mutex_);
    while (!wake_.wait_for(guard, 1s, [this] { return released_; })) {
        const Heartbeat beat = Heartbeat::of_this_process(progress_, advanced_);
        // A busy file server must not hold up `announce`, and so the whole job.
        guard.unlock();
        beat.write(descriptor_);
        guard.lock();
    }
}

void JobLock::announce(std::string progress, double done) {
    const std::scoped_lock guard(mutex_);
    advanced_ = std::exchange(done_, done) != done ? std::time(nullptr) : advanced_;
    progress_ = std::move(progress);
}

void JobLock::require_held() const {
    if (!fs::exists(path_)) {
        throw StorageError(
            fmt::format("the lock in '{}' is gone: the folder was removed, or this job stalled and "
                        "another took over its output. This job ends, and changes nothing more",
                        folder_.string()));
    }
}

std::optional<Heartbeat> JobLock::holder(const fs::path& folder) {
    for (const auto& [path, beat] : read_locks(folder)) {
        if (beat.is_local() ? lives_on_this_node(path, beat, usual_silence)
                            : beat.age() < usual_silence) {
            return beat;
        }
    }
    return std::nullopt;
}

std::optional<Heartbeat> JobLock::proven_holder(const fs::path& folder, double silence) {
    return LockWatch(folder, silence).wait_for_verdict();
}

}  // namespace rpswave
