#include "rpswave/store/lone_tasks.hpp"

#include <fstream>
#include <thread>

#include "rpswave/store/disk.hpp"

namespace rpswave {

bool other_tasks_want(const std::filesystem::path& folder, const std::string& launch) {
    using namespace std::chrono_literals;
    const std::string prefix = "task-" + std::to_string(std::hash<std::string>()(launch)) + "-";
    const auto mark = folder / (prefix + unique_token());
    std::error_code ignored;
    std::filesystem::create_directory(folder, ignored);
    std::ofstream(mark).close();
    std::this_thread::sleep_for(2s);
    const bool others = files_named(folder, prefix).size() > 1;
    std::this_thread::sleep_for(1s);  // a task that came later must see our mark too
    std::filesystem::remove(mark, ignored);
    std::filesystem::remove(folder, ignored);  // only if it is empty
    return others;
}

}  // namespace rpswave
