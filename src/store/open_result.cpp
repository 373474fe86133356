#include "rpswave/store/open_result.hpp"

#include <fmt/format.h>

#include "rpswave/support/warning.hpp"

namespace rpswave {

h5::File open_result(const std::filesystem::path& path) {
    const OutputPaths paths(path);
    if (!paths.checkpoints().empty()) {
        const std::string remedy =
            JobLock::holder(paths.folder)
                ? "the job is still running; `rpswave status` shows its results so far"
                : "the job was killed; run it again, or use `rpswave merge` on it alone";
        if (!std::filesystem::exists(path)) {
            throw InputError(fmt::format("'{}' is not written yet: {}", path.string(), remedy));
        }
        print_warning(fmt::format("'{}' lacks the latest work: {}", path.string(), remedy));
    }
    try {
        return open_ours(path);
    } catch (const StorageError& error) {
        throw damaged(path, error.what());
    }
}

}  // namespace rpswave
