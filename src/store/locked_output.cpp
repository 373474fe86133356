#include "rpswave/store/locked_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "rpswave/store/disk.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view scratch_prefix = "unfinished";
constexpr std::size_t number_digits = 9;
constexpr std::string_view finished_suffix = "-finished.h5";
constexpr std::string_view paused_suffix = "-paused.h5";

bool is_checkpoint_name(const std::string& name) {
    if (name.find_first_not_of("0123456789") != number_digits) {
        return false;
    }
    const std::string suffix = name.substr(number_digits);
    return suffix == finished_suffix || suffix == paused_suffix;
}

/// Renaming onto a symbolic link would replace the link, and leave its target behind.
fs::path behind_link(const fs::path& path) {
    std::error_code unreadable;
    return fs::is_symlink(path, unreadable) ? fs::weakly_canonical(path) : path;
}

}  // namespace

OutputPaths::OutputPaths(const fs::path& output)
    : result(behind_link(output)), folder(fs::path(result) += ".checkpoint") {}

std::vector<fs::path> OutputPaths::checkpoints() const {
    auto found = files_named(folder, "");
    std::erase_if(
        found, [](const fs::path& path) { return !is_checkpoint_name(path.filename().string()); });
    std::sort(found.begin(), found.end());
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
    if (const auto files = paths_.checkpoints(); !files.empty()) {
        last_number_ = std::stoull(files.back().filename().string());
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

void LockedOutput::commit_checkpoint(bool of_paused_realisations) {
    const fs::path path =
        paths_.folder / fmt::format("{:0{}}{}", ++last_number_, number_digits,
                                    of_paused_realisations ? paused_suffix : finished_suffix);
    commit_scratch(path);
    saved_.add(path);
    if (of_paused_realisations) {
        remove_stale_pauses();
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
        if (path.string().ends_with(paused_suffix) && !needed.contains(path)) {
            fs::remove(path);
        }
    }
}

void LockedOutput::commit_result() {
    commit_scratch(paths_.result);
    for (const auto& path : paths_.checkpoints()) {
        fs::remove(path);
    }
}

}  // namespace rpswave
