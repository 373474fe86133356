#include "rpswave/store/open_result.hpp"

#include <fmt/format.h>

#include "rpswave/config/text.hpp"
#include "rpswave/store/copies.hpp"
#include "rpswave/store/locked_output.hpp"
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
        h5::File file = open_ours(path);
        require_faithful(file);
        return file;
    } catch (const StorageError& error) {
        throw damaged(path, error.what());
    }
}

std::vector<std::string> stored_warnings(const h5::File& file) {
    const std::string older = file.has("power")
                                  ? "this file is older than the checks on its numbers; `rpswave "
                                    "merge FILE -o NEW` judges a run or a search again"
                                  : "";
    const std::string text = file.text_attribute("/", "warnings").value_or(older);
    return text.empty() ? std::vector<std::string>{} : split_lines(text);
}

bool is_output(const std::filesystem::path& path) {
    return !OutputPaths(path).checkpoints().empty() ||
           (std::filesystem::is_regular_file(path) && is_hdf5(path));
}

Header latest_header(const std::filesystem::path& path) {
    while (true) {
        const auto files = OutputPaths(path).checkpoints();
        const auto latest = files.empty() ? path : files.back();
        try {
            return read_header(open_ours(latest));
        } catch (const StorageError& error) {
            if (std::filesystem::exists(latest) || files.empty()) {
                throw damaged(latest, error.what());
            }
        } catch (const InputError&) {
            // The job may have removed a checkpoint since we listed it.
            if (std::filesystem::exists(latest) || files.empty()) {
                throw;
            }
        }
    }
}

}  // namespace rpswave
