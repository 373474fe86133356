#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/file.h>
#include <unistd.h>

#include <atomic>
#include <future>

#include "rpswave/store/job_lock.hpp"
#include "support/scratch_folder.hpp"

namespace rpswave::test {
namespace {

using namespace std::chrono_literals;

constexpr double short_silence = 0.3;

/// The lock of a job on another node, whose file server still holds its `flock`.
class RemoteLock {
public:
    RemoteLock(const std::filesystem::path& folder, std::int64_t clock_offset)
        : descriptor_(::open((folder / "lock").c_str(), O_RDWR | O_CREAT, 0666)),
          time_(std::time(nullptr) + clock_offset) {
        ::flock(descriptor_, LOCK_EX);
        beat();
    }
    ~RemoteLock() { ::close(descriptor_); }
    void beat() { Heartbeat{"elsewhere", 1, time_++, {}}.write(descriptor_); }

private:
    int descriptor_;
    std::int64_t time_;
};

TEST(JobLocks, OutwaitADeadNodeWhoseClockRunsAhead) {
    const ScratchFolder folder;
    const RemoteLock dead(folder.path(), 3600);
    EXPECT_EQ(JobLock::holder(folder.path())->host, "elsewhere");
    const JobLock lock(folder.path(), "a.h5", short_silence);
    EXPECT_TRUE(JobLock::holder(folder.path())->is_local());
}

TEST(JobLocks, RespectALiveNodeWhoseClockRunsBehind) {
    const ScratchFolder folder;
    RemoteLock live(folder.path(), -3600);
    const std::jthread heart([&](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(100ms)) {
            live.beat();
        }
    });
    EXPECT_THROW(JobLock(folder.path(), "a.h5"), OutputTaken);
}

TEST(JobLocks, OfManyThatTakeOverTogetherOneHoldsAtATime) {
    const ScratchFolder folder;
    const RemoteLock dead(folder.path(), 3600);
    std::atomic<int> holding = 0;
    std::vector<std::future<int>> jobs(8);
    for (auto& job : jobs) {
        job = std::async(std::launch::async, [&] {
            try {
                const JobLock lock(folder.path(), "a.h5", short_silence);
                ++holding;
                std::this_thread::sleep_for(50ms);
                lock.require_held();
                return holding--;
            } catch (const OutputTaken&) {
                return 0;
            }
        });
    }
    int most = 0;
    for (auto& job : jobs) {
        most = std::max(most, job.get());
    }
    EXPECT_EQ(most, 1);
}

}  // namespace
}  // namespace rpswave::test
