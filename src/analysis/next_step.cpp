#include "rpswave/analysis/next_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <filesystem>

#include "rpswave/config/search.hpp"

namespace rpswave {
namespace {

/// Enough for errors that can be relied on.
constexpr double ample_realisations = 32;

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

/// Whether some theory's status at this point is 0, which says that it holds.
bool has_theory(const Row& point) {
    return std::ranges::any_of(point.columns(), [&](const Column& column) {
        return column.name.starts_with("theory") && column.name.ends_with("_status") &&
               !column.per_species && point.cells()[column.place] == 0;
    });
}

bool has_predicted_answer(const Row& curve) {
    return std::ranges::any_of(curve.columns(), [&](const Column& column) {
        return column.name.ends_with("_theory") && std::isfinite(curve.cells()[column.place]);
    });
}

/// Whether `plot` will find something to draw.
bool has_picture(const Method& method, const Tables& tables) {
    if (method.measures) {
        return std::ranges::any_of(tables.points,
                                   [](const Row& point) { return point.realisations() > 0; });
    }
    return std::ranges::any_of(tables.points, has_theory) ||
           std::ranges::any_of(tables.curves, has_predicted_answer);
}

std::string picture_name(const std::string& file) {
    const std::string usual = std::filesystem::path(file).replace_extension(".png").string();
    return usual == file ? file + ".png" : usual;
}

}  // namespace

std::string going_on(const Method& method, const std::string& file) {
    return fmt::format("rpswave {} {}", method.name, shell_path(file));
}

std::string next_command(const Settings& settings, const Tables& tables, const std::string& file) {
    const Method& method = *settings.method;
    std::string status = "rpswave status " + shell_path(file);
    // A shard cannot know the others' names, and extending it alone would spoil their merge.
    if (method.resumes && settings.shard.count > 1) {
        return status;
    }
    const Search* search = settings.search();
    if (const std::string flags =
            search != nullptr ? search->flags_to_go_on(settings, tables.curves) : "";
        !flags.empty()) {
        return going_on(method, file) + " " + flags;
    }
    const auto only_few = [](const Row& point) { return point.flags() == few_realisations; };
    // One realisation is asked for to see a pattern, and not for its numbers.
    if (&method == &sweep_method && settings.realisations > 1 &&
        std::ranges::any_of(tables.points, only_few)) {
        // An observable that was added late has few, however many the file has.
        const double wanted = settings.realisations < ample_realisations
                                  ? ample_realisations
                                  : settings.realisations + ample_realisations;
        return fmt::format("{} --realisations {:.0f}", going_on(method, file),
                           std::min(wanted, most_realisations));
    }
    if (!has_picture(method, tables)) {
        return status;
    }
    return fmt::format("rpswave plot {} -o {}", shell_path(file), shell_path(picture_name(file)));
}

}  // namespace rpswave
