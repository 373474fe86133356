#include "rpswave/store/array_files.hpp"

#include <fmt/format.h>

#include <charconv>
#include <set>

#include "rpswave/store/disk.hpp"
#include "rpswave/store/locked_output.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view shard_mark = ".shard-";

std::string shard_prefix(const fs::path& output) {
    const fs::path name = output.extension() == ".h5" ? output.stem() : output.filename();
    return name.string().append(shard_mark);
}

/// The numbers that follow a prefix in the names beside an output.
std::set<std::uint32_t> numbers_after(const std::string& prefix, const fs::path& output) {
    std::set<std::uint32_t> numbers;
    for (const fs::path& path : files_named(folder_of(output), prefix)) {
        const std::string rest = path.filename().string().substr(prefix.size());
        if (std::uint32_t number = 0;
            std::from_chars(rest.data(), rest.data() + rest.size(), number).ec == std::errc{}) {
            numbers.insert(number);
        }
    }
    return numbers;
}

bool is_begun(const fs::path& output) {
    return fs::exists(output) || fs::exists(OutputPaths(output).folder);
}

}  // namespace

fs::path shard_name(const fs::path& output, std::uint32_t index) {
    return fs::path(output).replace_filename(fmt::format("{}{}.h5", shard_prefix(output), index));
}

fs::path lattice_name(const fs::path& output, std::uint64_t cells) {
    std::string stem = output.stem().string();
    const bool is_shard = output.stem().extension().string().starts_with(shard_mark);
    stem.insert(is_shard ? stem.rfind(shard_mark) : stem.size(), fmt::format("-{}", cells));
    return fs::path(output).replace_filename(stem + output.extension().string());
}

std::map<std::uint32_t, fs::path> shards_on_disk(const fs::path& output) {
    std::map<std::uint32_t, fs::path> shards;
    for (const std::uint32_t index : numbers_after(shard_prefix(output), output)) {
        if (const fs::path name = shard_name(output, index); is_begun(name)) {
            shards[index] = name;
        }
    }
    return shards;
}

std::map<std::uint32_t, fs::path> lattices_on_disk(const fs::path& output) {
    std::map<std::uint32_t, fs::path> lattices;
    for (const std::uint32_t cells : numbers_after(output.stem().string() + "-", output)) {
        if (const fs::path name = lattice_name(output, cells);
            is_begun(name) || !shards_on_disk(name).empty()) {
            lattices[cells] = name;
        }
    }
    return lattices;
}

}  // namespace rpswave
