#pragma once

#include <filesystem>
#include <string>

namespace rpswave {

/// For a task that was started together with others but finds itself alone in MPI: whether any
/// other task of the same `launch` wants this checkpoint folder. Takes three seconds, in which
/// each leaves a mark there. Tasks with outputs of their own are in order.
bool other_tasks_want(const std::filesystem::path& folder, const std::string& launch);

}  // namespace rpswave
