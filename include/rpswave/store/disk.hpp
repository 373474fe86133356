#pragma once

#include <filesystem>
#include <vector>

#include "rpswave/support/errors.hpp"

namespace rpswave {

/// Throws a StorageError unless a file of this size can be made in the folder. MPI-IO reports a
/// full disk poorly, so we find out before it starts.
void require_space(const std::filesystem::path& folder, double bytes);

/// Claims the blocks of a sparse file, where the file system can.
void reserve_blocks(const std::filesystem::path& path);

/// Replaces `target` in one step that survives a crash: it is the old file or the whole new one.
/// The new one takes over the old one's permissions.
void commit_file(const std::filesystem::path& finished, const std::filesystem::path& target);

/// The folder that holds a path.
std::filesystem::path folder_of(const std::filesystem::path& path);

/// The files in a folder whose names start with `prefix`; none if there is no such folder.
std::vector<std::filesystem::path> files_named(const std::filesystem::path& folder,
                                               std::string_view prefix);

/// For a file name that no job has used before. Other nodes may cache where an old name led.
std::string unique_token();

StorageError cannot_write(const std::filesystem::path& path, const std::string& cause);

}  // namespace rpswave
