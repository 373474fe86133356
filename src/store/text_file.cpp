#include "rpswave/store/text_file.hpp"

#include <unistd.h>

#include "rpswave/store/disk.hpp"

namespace rpswave {

void publish_text(const std::filesystem::path& path, const std::function<void(std::FILE*)>& print) {
    namespace fs = std::filesystem;
    // A device or a pipe must be written to, and not replaced.
    const bool in_place = fs::exists(path) && !fs::is_regular_file(path);
    const fs::path target = in_place ? path : fs::weakly_canonical(path);
    const fs::path scratch =
        in_place ? path : folder_of(target) / (".rpswave-" + unique_token() + ".tmp");
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(scratch.c_str(), "w"),
                                                               std::fclose);
    if (!file) {
        throw InputError("cannot write '" + path.string() +
                         "': " + std::generic_category().message(errno));
    }
    try {
        print(file.get());
        if (std::fflush(file.get()) != 0 || (!in_place && ::fsync(::fileno(file.get())) != 0)) {
            throw cannot_write(path, std::generic_category().message(errno));
        }
        if (!in_place) {
            commit_file(scratch, target);
        }
    } catch (...) {
        if (!in_place) {
            fs::remove(scratch);
        }
        throw;
    }
}

}  // namespace rpswave
