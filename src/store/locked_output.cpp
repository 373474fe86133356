#include "rpswave/store/locked_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "rpswave/config/sizes.hpp"
#include "rpswave/store/disk.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view scratch_prefix = "unfinished";
constexpr std::size_t number_digits = 9;
/// For each kind of checkpoint.
constexpr std::array<std::string_view, 3> checkpoint_suffixes{"-finished.h5", "-paused.h5",
                                                              "-folded.h5"};

std::string_view suffix_of(Checkpoint kind) {
    return checkpoint_suffixes.at(static_cast<std::size_t>(kind));
}

bool is_of_kind(const fs::path& path, Checkpoint kind) {
    return path.string().ends_with(suffix_of(kind));
}

bool is_checkpoint_name(const std::string& name) {
    return name.find_first_not_of("0123456789") == number_digits &&
           std::ranges::count(checkpoint_suffixes, name.substr(number_digits)) > 0;
}

/// Oldest first, whether they count or not.
std::vector<fs::path> checkpoint_files(const fs::path& folder) {
    auto found = files_named(folder, "");
    std::erase_if(
        found, [](const fs::path& path) { return !is_checkpoint_name(path.filename().string()); });
    std::sort(found.begin(), found.end());
    return found;
}

/// Renaming onto a symbolic link would replace the link, and leave its target behind.
fs::path behind_link(fs::path path) {
    // As many as Linux follows. More are a loop, which `weakly_canonical` reports.
    constexpr int most_links = 40;
    std::error_code unreadable;
    if (!fs::is_symlink(path, unreadable)) {
        return path;
    }
    // `weakly_canonical` alone stops at a link whose target is yet to be made.
    for (int links = 0; links < most_links && fs::is_symlink(path, unreadable); ++links) {
        path = path.parent_path() / fs::read_symlink(path);
    }
    return fs::weakly_canonical(path);
}

}  // namespace

OutputPaths::OutputPaths(const fs::path& output)
    : result(behind_link(output)), folder(fs::path(result) += ".checkpoint") {}

std::vector<fs::path> OutputPaths::checkpoints() const {
    // A listing during a fold can miss both the new file and the old ones. The next then differs.
    auto found = checkpoint_files(folder);
    for (auto again = checkpoint_files(folder); again != found; again = checkpoint_files(folder)) {
        found = std::move(again);
    }
    fs::path last_fold;
    for (const fs::path& path : found) {
        if (is_of_kind(path, Checkpoint::folded)) {
            last_fold = path;
        }
    }
    std::erase_if(found, [&](const fs::path& path) {
        return path < last_fold && !is_of_kind(path, Checkpoint::paused);
    });
    return found;
}

std::vector<std::pair<fs::path, Header>> OutputPaths::read_into(SavedWork& saved,
                                                                SavedWork::Repeats repeats) const {
    std::vector<std::pair<fs::path, Header>> headers;
    const auto files = checkpoints();
    if (fs::exists(result)) {
        headers.emplace_back(result, saved.add(result, repeats));
    }
    for (const auto& path : files) {
        try {
            open_ours(path);
        } catch (const InputError&) {
            throw damaged(path, "it is not a checkpoint that this rpswave can read");
        } catch (const StorageError& error) {
            throw damaged(path, error.what());
        }
        headers.emplace_back(path, saved.add(path));
    }
    return headers;
}

LockedOutput::LockedOutput(const fs::path& output) : paths_(output), lock_(paths_.folder, output) {
    for (const auto& leftover : files_named(paths_.folder, scratch_prefix)) {
        fs::remove(leftover);
    }
    for (const auto& path : paths_.checkpoints()) {
        last_number_ = std::stoull(path.filename().string());
        note_foldable(path);
    }
}

LockedOutput::~LockedOutput() {
    std::error_code ignored;
    fs::remove(scratch_, ignored);
}

const fs::path& LockedOutput::next_scratch() {
    lock_.require_held();
    return scratch_ = paths_.folder / fmt::format("{}-{}.tmp", scratch_prefix, unique_token());
}

void LockedOutput::commit_scratch(const fs::path& target) {
    lock_.require_held();
    commit_file(scratch_, target);
}

void LockedOutput::commit_checkpoint(Checkpoint kind) {
    const fs::path path =
        paths_.folder / fmt::format("{:0{}}{}", ++last_number_, number_digits, suffix_of(kind));
    commit_scratch(path);
    if (kind == Checkpoint::folded) {
        saved_ = {};
        paths_.read_into(saved_);
        foldable_.clear();
        foldable_bytes_ = largest_foldable_bytes_ = 0;
    } else {
        saved_.add(path);
    }
    note_foldable(path);
    if (kind != Checkpoint::finished) {
        remove_replaced();
        remove_stale_pauses();
    }
}

void LockedOutput::note_foldable(const fs::path& checkpoint) {
    // One that cannot be read is reported when it is loaded.
    std::error_code unreadable;
    const auto bytes = static_cast<double>(fs::file_size(checkpoint, unreadable));
    if (!unreadable && !is_of_kind(checkpoint, Checkpoint::paused)) {
        foldable_.insert(checkpoint.string());
        foldable_bytes_ += bytes;
        largest_foldable_bytes_ = std::max(largest_foldable_bytes_, bytes);
    }
}

bool LockedOutput::needs_folding() const {
    const double needed = std::max(saved_.folded_bytes(foldable_), largest_foldable_bytes_);
    return foldable_bytes_ > needed + room_before_folding(needed);
}

void LockedOutput::remove_replaced() {
    const auto counted = paths_.checkpoints();
    for (const auto& path : checkpoint_files(paths_.folder)) {
        if (!std::ranges::binary_search(counted, path)) {
            fs::remove(path);
        }
    }
}

void LockedOutput::remove_stale_pauses() {
    std::set<fs::path> needed;
    for (const auto& [point, sources] : saved_.points()) {
        for (const auto& [realisation, source] : sources.paused) {
            needed.insert(source.path);
        }
    }
    for (const auto& path : paths_.checkpoints()) {
        if (is_of_kind(path, Checkpoint::paused) && !needed.contains(path)) {
            fs::remove(path);
        }
    }
}

void LockedOutput::commit_result() {
    commit_scratch(paths_.result);
    if (!keeps_checkpoints_) {
        remove_checkpoints();
    }
}

void LockedOutput::remove_checkpoints() {
    for (const auto& path : checkpoint_files(paths_.folder)) {
        fs::remove(path);
    }
}

}  // namespace rpswave
