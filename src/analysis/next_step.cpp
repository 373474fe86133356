#include "rpswave/analysis/next_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <filesystem>

#include "rpswave/config/search.hpp"

namespace rpswave {
namespace {

/// A path that a shell, and then rpswave, take for nothing else.
std::string shell_path(std::string path) {
    path.insert(0, path.starts_with('-') ? "./" : "");
    const auto is_plain = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '-' && c <= '9') ||
               c == '_';
    };
    return std::ranges::all_of(path, is_plain)
               ? path
               : "'" + boost::replace_all_copy(path, "'", "'\\''") + "'";
}

}  // namespace

std::string going_on(const Method& method, const std::string& file) {
    return fmt::format("rpswave {} {}", method.name, shell_path(file));
}

std::string next_command(const Settings& settings, const Tables& tables, const std::string& file) {
    const Method& method = *settings.method;
    const Search* search = settings.search();
    if (const std::string flags =
            search != nullptr ? search->flags_to_go_on(settings, tables.curves) : "";
        !flags.empty()) {
        return going_on(method, file) + " " + flags;
    }
    const auto only_few = [](const Row& point) { return point.flags() == few_realisations; };
    // One realisation is asked for to see a pattern, and not for its numbers.
    if (&method == &sweep_method && settings.realisations > 1 && settings.shard.count == 1 &&
        std::ranges::any_of(tables.points, only_few)) {
        return going_on(method, file) + " --realisations 32";
    }
    const auto picture = std::filesystem::path(file).replace_extension(".png");
    return fmt::format("rpswave plot {} -o {}", shell_path(file), shell_path(picture.string()));
}

}  // namespace rpswave
