#pragma once

#include "rpswave/store/job_lock.hpp"
#include "rpswave/store/saved_work.hpp"

namespace rpswave {

/// The files that belong to an output. While a job runs, FILE.checkpoint/ holds its lock and its
/// checkpoints. Each checkpoint has the work since the one before and is never changed. When the
/// job ends they are folded into FILE, and the folder goes.
struct OutputPaths {
    explicit OutputPaths(const std::filesystem::path& output);

    /// Oldest first.
    std::vector<std::filesystem::path> checkpoints() const;

    /// Adds the result and the checkpoints to a saved work. Returns each file with its header.
    std::vector<std::pair<std::filesystem::path, Header>> read_into(
        SavedWork& saved, SavedWork::Repeats repeats = SavedWork::Repeats::skip) const;

    std::filesystem::path result;
    std::filesystem::path folder;
};

/// A job's hold on its output, and its account of the work saved there.
class LockedOutput {
public:
    explicit LockedOutput(const std::filesystem::path& output);
    LockedOutput(const LockedOutput&) = delete;
    LockedOutput& operator=(const LockedOutput&) = delete;
    ~LockedOutput();

    const OutputPaths& paths() const { return paths_; }
    const SavedWork& saved() const { return saved_; }
    void announce(std::string progress, double done) { lock_.announce(std::move(progress), done); }

    /// Reads what earlier jobs left.
    auto load() {
        inherit_from(paths_.result);
        return paths_.read_into(saved_);
    }

    /// Notes a result, if it exists, that the new one grows out of.
    void inherit_from(const std::filesystem::path& result) {
        if (std::filesystem::exists(result)) {
            earlier_results_.push_back(result);
        }
    }
    const std::vector<std::filesystem::path>& earlier_results() const { return earlier_results_; }

    /// Names a new scratch file, in which a file is written before it gets its real name.
    const std::filesystem::path& next_scratch();

    /// Makes the scratch file the next checkpoint.
    void commit_checkpoint(bool of_paused_realisations);

    /// Makes the scratch file the result, in place of all the checkpoints.
    void commit_result();

private:
    void commit_scratch(const std::filesystem::path& target);
    void remove_stale_pauses();

    OutputPaths paths_;
    JobLock lock_;
    std::filesystem::path scratch_;
    SavedWork saved_;
    std::uint64_t last_number_ = 0;
    std::vector<std::filesystem::path> earlier_results_;
};

}  // namespace rpswave
