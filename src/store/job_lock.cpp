#include "rpswave/store/job_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>

#include "rpswave/support/errors.hpp"
#include "rpswave/support/stopwatch.hpp"

namespace rpswave {
namespace {

using namespace std::chrono_literals;

constexpr auto heartbeat_interval = 1s;
constexpr std::int64_t dead_after_seconds = 30;
/// The ranks of a killed mpirun take a moment to follow it.
constexpr double dying_seconds = 2.5;

std::string host_name() {
    std::array<char, 256> name{};
    ::gethostname(name.data(), name.size() - 1);
    return name.data();
}

struct Heartbeat {
    std::string host;
    pid_t process = 0;
    std::int64_t time = 0;
    std::string progress;

    bool local() const { return host == host_name(); }
    bool recent() const { return std::time(nullptr) - time < dead_after_seconds; }
    bool process_exists() const { return ::kill(process, 0) == 0 || errno == EPERM; }
    std::string name() const { return fmt::format("process {} on {}", process, host); }
};

std::optional<Heartbeat> read_heartbeat(const std::filesystem::path& path) {
    std::ifstream in(path);
    Heartbeat beat;
    if (!(in >> beat.host >> beat.process >> beat.time)) {
        return std::nullopt;
    }
    std::getline(in >> std::ws, beat.progress);
    return beat;
}

enum class Verdict { free, held, wait };

/// Tries the kernel's lock and, where that proves nothing, consults the heartbeat.
Verdict judge_lock(int descriptor, const std::filesystem::path& path,
                   const std::optional<Heartbeat>& first_seen) {
    const bool locked = ::flock(descriptor, LOCK_EX | LOCK_NB) == 0;
    if (!locked && errno == EWOULDBLOCK) {
        return Verdict::held;
    }
    const auto beat = read_heartbeat(path);
    if (!beat || !beat->recent()) {
        return Verdict::free;
    }
    if (beat->local()) {
        return !locked && beat->process_exists() ? Verdict::held : Verdict::free;
    }
    return first_seen && beat->time == first_seen->time ? Verdict::wait : Verdict::held;
}

/// False if the last holder removed the file while we waited for it.
bool still_named(int descriptor, const std::filesystem::path& path) {
    struct stat opened {};
    struct stat named {};
    return ::fstat(descriptor, &opened) == 0 && ::stat(path.c_str(), &named) == 0 &&
           opened.st_ino == named.st_ino;
}

}  // namespace

JobLock::JobLock(std::filesystem::path path, const std::filesystem::path& output)
    : path_(std::move(path)) {
    const auto first_seen = read_heartbeat(path_);
    for (const Stopwatch waited;; std::this_thread::sleep_for(50ms)) {
        std::error_code error;
        std::filesystem::create_directory(path_.parent_path(), error);
        descriptor_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor_ < 0) {
            error = error ? error : std::error_code(errno, std::generic_category());
            throw InputError(fmt::format("cannot write '{}': {}; choose another place with -o",
                                         output.string(), error.message()));
        }
        // A clock that runs ahead on the other node must not keep us waiting.
        const Verdict verdict = judge_lock(descriptor_, path_, first_seen);
        const bool silent = verdict == Verdict::wait && waited.seconds() > dead_after_seconds;
        if ((verdict == Verdict::free || silent) && still_named(descriptor_, path_)) {
            break;
        }
        ::close(descriptor_);
        if (verdict == Verdict::held && waited.seconds() > dying_seconds) {
            const auto beat = read_heartbeat(path_);
            throw InputError(
                fmt::format("another job ({}) is running on '{}'; wait for it, stop it, or choose "
                            "another output",
                            beat ? beat->name() : "just starting", output.string()));
        }
    }
    write_heartbeat();
    heart_ = std::thread([this] {
        std::unique_lock guard(mutex_);
        while (!wake_.wait_for(guard, heartbeat_interval, [this] { return released_; })) {
            write_heartbeat();
        }
    });
}

JobLock::~JobLock() {
    {
        const std::scoped_lock guard(mutex_);
        released_ = true;
    }
    wake_.notify_one();
    heart_.join();
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
    ::close(descriptor_);
    std::filesystem::remove(path_.parent_path(), ignored);  // only if it is empty
}

void JobLock::announce(std::string progress) {
    const std::scoped_lock guard(mutex_);
    progress_ = std::move(progress);
}

void JobLock::write_heartbeat() {
    // One write of a fixed size, so that a reader never meets the tail of a longer text.
    const std::string text = fmt::format(
        "{:<511.511}\n",
        fmt::format("{} {} {}\n{}\n", host_name(), ::getpid(), std::time(nullptr), progress_));
    if (::pwrite(descriptor_, text.data(), text.size(), 0) > 0) {
        ::fdatasync(descriptor_);  // or a network file system would keep it on this node
    }
}

std::optional<JobLock::Holder> JobLock::holder(const std::filesystem::path& path) {
    const auto beat = read_heartbeat(path);
    if (!beat || !beat->recent() || (beat->local() && !beat->process_exists())) {
        return std::nullopt;
    }
    return Holder{beat->name(), beat->progress};
}

}  // namespace rpswave
