#include "rpswave/store/disk.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include "rpswave/support/errors.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

StorageError cannot_write(const std::filesystem::path& path, const std::string& cause) {
    return StorageError{
        fmt::format("cannot write '{}': {}. Any work saved so far is safe; make room, or store "
                    "less, and run again",
                    path.string(), cause)};
}

/// Calls `action` on the opened path; returns 0 or the error number.
template <class Action>
int with_descriptor(const std::filesystem::path& path, int flags, Action action) {
    const int descriptor = ::open(path.c_str(), flags | O_CLOEXEC);
    if (descriptor < 0) {
        return errno;
    }
    const int error = action(descriptor) == 0 ? 0 : errno;
    ::close(descriptor);
    return error;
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
    std::filesystem::rename(finished, target);
    with_descriptor(folder_of(target), O_RDONLY, ::fsync);  // not every file system can
}

std::filesystem::path folder_of(const std::filesystem::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

}  // namespace rpswave
