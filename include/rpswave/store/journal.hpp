#pragma once

#include "rpswave/store/job_lock.hpp"
#include "rpswave/store/ledger.hpp"

namespace rpswave {

/// The files that belong to an output. While a job runs, FILE.checkpoint/ holds its lock and its
/// checkpoints. Each checkpoint has the work since the one before and is never changed. When the
/// job ends they are folded into FILE, and the folder goes.
struct OutputPaths {
    explicit OutputPaths(const std::filesystem::path& output);

    /// Oldest first.
    std::vector<std::filesystem::path> checkpoints() const;

    /// Adds the result and the checkpoints to a ledger. Returns each file with its header.
    std::vector<std::pair<std::filesystem::path, Header>> read_into(
        Ledger& ledger, Ledger::Repeats repeats = Ledger::Repeats::skip) const;

    std::filesystem::path result;
    std::filesystem::path folder;
};

/// A job's hold on its output, and its account of the work saved there.
class Journal {
public:
    explicit Journal(const std::filesystem::path& output);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;
    ~Journal();

    const OutputPaths& paths() const { return paths_; }
    const Ledger& ledger() const { return ledger_; }
    void announce(std::string progress) { lock_.announce(std::move(progress)); }

    /// Reads what earlier jobs left.
    auto load() { return paths_.read_into(ledger_); }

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
    Ledger ledger_;
    std::uint64_t last_number_ = 0;
};

}  // namespace rpswave
