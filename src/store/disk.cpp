#include "rpswave/store/disk.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <random>

#include "rpswave/support/errors.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

/// Calls `action` on the opened path; returns 0 or the error number.
template <class Action>
int with_descriptor(const std::filesystem::path& path, int flags, Action action) {
    const int descriptor = ::open(path.c_str(), flags | O_CLOEXEC);
    if (descriptor < 0) {
        return errno;
    }
    const int error = action(descriptor) == 0 ? 0 : errno;
    return ::close(descriptor) == 0 || error != 0 ? error : errno;
}

/// Owner, group, mode and access list, as far as we are allowed to set them.
void copy_permissions(const std::filesystem::path& from, const std::filesystem::path& to) {
    struct stat old {};
    if (::stat(from.c_str(), &old) != 0) {
        return;
    }
    const bool same_group = ::chown(to.c_str(), old.st_uid, old.st_gid) == 0 ||
                            ::chown(to.c_str(), static_cast<uid_t>(-1), old.st_gid) == 0;
    // What one group was allowed must not pass to another.
    ::chmod(to.c_str(), old.st_mode & (same_group ? 07777 : 07707));
    std::vector<char> list(1 << 16);
    for (const char* name : {"system.posix_acl_access", "system.nfs4_acl"}) {
        if (const auto size = ::getxattr(from.c_str(), name, list.data(), list.size()); size > 0) {
            ::setxattr(to.c_str(), name, list.data(), static_cast<std::size_t>(size), 0);
        }
    }
}

}  // namespace

void require_space(const std::filesystem::path& folder, double bytes) {
    std::error_code unknown;
    const auto space = std::filesystem::space(folder, unknown);
    const auto free = static_cast<double>(space.available);
    if (!unknown && space.capacity > 0 && free < bytes) {
        throw cannot_write(folder, fmt::format("the disk is full ({} needed, {} free)",
                                               format_bytes(bytes), format_bytes(free)));
    }
    rlimit limit{};
    if (::getrlimit(RLIMIT_FSIZE, &limit) == 0 && static_cast<double>(limit.rlim_cur) < bytes) {
        throw cannot_write(folder, fmt::format("a file of {} is larger than ulimit -f allows",
                                               format_bytes(bytes)));
    }
}

void reserve_blocks(const std::filesystem::path& path) {
    const auto size = static_cast<off_t>(std::filesystem::file_size(path));
    const int error =
        with_descriptor(path, O_WRONLY, [size](int file) { return ::fallocate(file, 0, 0, size); });
    if (error == ENOSPC || error == EDQUOT || error == EFBIG) {
        throw cannot_write(path, std::generic_category().message(error));
    }
}

void commit_file(const std::filesystem::path& finished, const std::filesystem::path& target) {
    if (const int error = with_descriptor(finished, O_WRONLY, ::fsync); error != 0) {
        throw cannot_write(finished, std::generic_category().message(error));
    }
    copy_permissions(target, finished);
    std::filesystem::rename(finished, target);
    with_descriptor(folder_of(target), O_RDONLY, ::fsync);  // not every file system can
}

std::filesystem::path folder_of(const std::filesystem::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

std::vector<std::filesystem::path> files_named(const std::filesystem::path& folder,
                                               std::string_view prefix) {
    std::vector<std::filesystem::path> found;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
        if (entry.path().filename().string().starts_with(prefix)) {
            found.push_back(entry.path());
        }
    }
    return found;
}

std::string unique_token() {
    std::random_device random;
    const auto now = std::chrono::system_clock::now().time_since_epoch().count();
    return fmt::format("{:x}{:08x}", now, random());
}

StorageError cannot_write(const std::filesystem::path& path, const std::string& cause) {
    return StorageError{
        fmt::format("cannot write '{}': {}. Any work saved so far is safe; make room on the disk "
                    "or in the quota, or store less, and run again",
                    path.string(), cause)};
}

}  // namespace rpswave
