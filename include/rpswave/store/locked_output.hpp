#pragma once

#include "rpswave/store/job_lock.hpp"
#include "rpswave/store/saved_work.hpp"

namespace rpswave {

/// The files that belong to an output. While a job runs, FILE.checkpoint/ holds its lock and its
/// checkpoints. Each checkpoint has the work since the one before and is never changed. Now and
/// then they are folded into one. When the job ends they go into FILE, and the folder goes.
struct OutputPaths {
    explicit OutputPaths(const std::filesystem::path& output);

    /// Oldest first, without any that a folded one has replaced.
    std::vector<std::filesystem::path> checkpoints() const;

    /// Adds the result and the checkpoints to a saved work. Returns each file with its header.
    std::vector<std::pair<std::filesystem::path, Header>> read_into(
        SavedWork& saved, SavedWork::Repeats repeats = SavedWork::Repeats::skip) const;

    std::filesystem::path result;
    std::filesystem::path folder;
};

enum class Checkpoint {
    finished,  ///< the work since the one before
    paused,    ///< packs in progress
    folded,    ///< the finished work of all before it, which cease to count once it has its name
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
    void commit_checkpoint(Checkpoint kind);

    /// Whether the checkpoints take much more room than their work needs.
    bool needs_folding() const;
    /// What a folded checkpoint must have.
    std::vector<PointShare> work_to_fold() const { return saved_.held_by(foldable_); }

    /// Makes the scratch file the result, in place of all the checkpoints unless they are kept.
    void commit_result();
    void keep_checkpoints() { keeps_checkpoints_ = true; }
    /// Once their work is in the result.
    void remove_checkpoints();

private:
    void commit_scratch(const std::filesystem::path& target);
    void remove_stale_pauses();
    void remove_replaced();
    void note_foldable(const std::filesystem::path& checkpoint);

    OutputPaths paths_;
    JobLock lock_;
    std::filesystem::path scratch_;
    SavedWork saved_;
    std::uint64_t last_number_ = 0;
    std::set<std::string> foldable_;  ///< the checkpoints of finished work
    double foldable_bytes_ = 0;
    double largest_foldable_bytes_ = 0;
    bool keeps_checkpoints_ = false;
    std::vector<std::filesystem::path> earlier_results_;
};

}  // namespace rpswave
