#include <fmt/format.h>

#include <algorithm>

#include "rpswave/analysis/warnings.hpp"
#include "rpswave/cli/arguments.hpp"
#include "rpswave/config/model_kind.hpp"
#include "rpswave/config/start_file/table_row.hpp"
#include "rpswave/config/text_lines.hpp"
#include "rpswave/store/csv_tables.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/store/text_file.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

/// Whether `export` wrote a table that has a column for the capacity. A single snapshot does not
/// count, since it may be a start.
bool is_exported_table(const std::vector<std::string>& header, TextLines& rows) {
    const auto has = [&](const char* name) { return std::ranges::count(header, name) > 0; };
    const auto is_parameter = [](const std::string& name) {
        return name.starts_with("parameter_") ||
               std::ranges::count(default_kind()->parameter_datasets, name) > 0;
    };
    if (!has("realisation")) {
        constexpr std::array own_columns{"flags", "status",  "theory_status", "realisations",
                                         "omega", "species", "smoothing",     "limit"};
        return std::ranges::any_of(own_columns, has) || std::ranges::all_of(header, is_parameter);
    }
    const auto through_time =
        static_cast<std::size_t>(std::ranges::find(header, "time") - header.begin()) + 1;
    std::vector<std::string> first;
    while (const auto line = rows.next()) {
        auto snapshot = split_row(*line, ',');
        if (snapshot.size() < through_time) {
            continue;
        }
        snapshot.resize(through_time);
        if (!first.empty() && snapshot != first) {
            return true;
        }
        first = snapshot;
    }
    return first.empty();
}

/// Whether a file could be a model, a config or a start, even one with mistakes in it.
bool could_be_input(const std::filesystem::path& path) {
    if (std::error_code unknown; !is_regular_file(path, unknown)) {
        return false;
    }
    try {
        TextLines lines(path);
        while (const auto line = lines.next()) {
            const auto header = split_row(*line, ',');
            if (std::ranges::any_of(header, [](const std::string& name) {
                    return name.ends_with("capacity") || name == "limit_error";
                })) {
                return !is_exported_table(header, lines);
            }
            if (line->find_first_of("0123456789=:") != std::string::npos) {
                return true;
            }
        }
    } catch (const InputError&) {
        return true;  // such as the spreadsheet that a start is made in
    }
    return false;
}

/// Without those that concern only points which were not asked for.
std::vector<std::string> warnings_on(const h5::File& file, const Where& where) {
    if (where.takes_all() || !is_current(file)) {
        return stored_warnings(file);
    }
    const Settings settings = read_header(file).settings();
    Tables tables = read_tables(file);
    std::erase_if(tables.points,
                  [&](const Row& point) { return !where.takes(settings, point.point()); });
    std::erase_if(tables.curves, [&](const Row& curve) {
        return std::ranges::none_of(tables.points, [&](const Row& point) {
            return settings.curve_of(point.point()) == curve.point();
        });
    });
    std::vector<std::string> texts;
    if (!tables.points.empty()) {
        std::ranges::transform(warnings_of(settings, tables), std::back_inserter(texts),
                               &Advice::text);
    }
    return texts;
}

}  // namespace

ExitStatus export_command(const Arguments& arguments) {
    const auto table = parse_option(
        arguments, "table", [](const auto& text) { return parse_choice(text, csv_table_names()); });
    const auto point = parse_option(arguments, "point", [](const auto& text) {
        return static_cast<std::size_t>(parse_number(text, {0, 1e9, true}));
    });
    const auto where =
        parse_option(arguments, "where", [](const auto& text) { return Where(text); });
    const CsvChoice choice{point, where.value_or(Where())};
    std::vector<h5::File> files;
    for (const std::string& name : arguments.files) {
        for (const std::string& warning :
             warnings_on(files.emplace_back(open_result(name)), choice.where)) {
            print_warning(arguments.files.size() > 1 ? fmt::format("{}: {}", name, warning)
                                                     : warning);
        }
    }
    const auto print = [&](std::FILE* out) { write_csv(out, table.value_or(0), files, choice); };
    if (!arguments.has("output")) {
        print(stdout);
        return done;
    }
    if (is_output(arguments.output())) {
        throw InputError(fmt::format(
            "'{}' is an HDF5 file, which the table would replace; choose another output",
            arguments.output()));
    }
    if (could_be_input(arguments.output())) {
        throw InputError(
            fmt::format("'{}' could be a model file, a config or a start, which the table would "
                        "replace; choose another output, or delete it first",
                        arguments.output()));
    }
    publish_text(arguments.output(), print);
    return done;
}

}  // namespace rpswave
