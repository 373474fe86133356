#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>

namespace rpswave {

/// Has `print` write a text file, which replaces `path` only once all of it is on the disk.
void publish_text(const std::filesystem::path& path, const std::function<void(std::FILE*)>& print);

}  // namespace rpswave
