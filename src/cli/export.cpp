#include <fmt/format.h>

#include "rpswave/cli/arguments.hpp"
#include "rpswave/store/csv_tables.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/text_file.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {

ExitStatus export_command(const Arguments& arguments) {
    const auto table = parse_option(
        arguments, "table", [](const auto& text) { return parse_choice(text, csv_table_names()); });
    const auto point = parse_option(arguments, "point", [](const auto& text) {
        return static_cast<std::size_t>(parse_number(text, {0, 1e9, true}));
    });
    std::vector<h5::File> files;
    for (const std::string& name : arguments.files) {
        for (const std::string& warning : stored_warnings(files.emplace_back(open_result(name)))) {
            print_warning(arguments.files.size() > 1 ? fmt::format("{}: {}", name, warning)
                                                     : warning);
        }
    }
    const auto print = [&](std::FILE* out) { write_csv(out, table.value_or(0), files, point); };
    if (!arguments.has("output")) {
        print(stdout);
        return done;
    }
    if (is_output(arguments.output())) {
        throw InputError(fmt::format(
            "'{}' is an HDF5 file, which the table would replace; choose another output",
            arguments.output()));
    }
    publish_text(arguments.output(), print);
    return done;
}

}  // namespace rpswave
