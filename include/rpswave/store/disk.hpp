#pragma once

#include <filesystem>

namespace rpswave {

/// Throws a StorageError unless a file of this size can be made in the folder. MPI-IO reports a
/// full disk poorly, so we find out before it starts.
void require_space(const std::filesystem::path& folder, double bytes);

/// Claims the blocks of a sparse file, where the file system can.
void reserve_blocks(const std::filesystem::path& path);

/// Replaces `target` in one step that survives a crash: it is the old file or the whole new one.
void commit_file(const std::filesystem::path& finished, const std::filesystem::path& target);

/// The folder that holds a path.
std::filesystem::path folder_of(const std::filesystem::path& path);

}  // namespace rpswave
