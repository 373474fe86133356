#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "rpswave/analysis/next_step.hpp"
#include "rpswave/analysis/report.hpp"
#include "rpswave/cli/command.hpp"
#include "rpswave/store/job_status.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

using Json = nlohmann::ordered_json;

/// NaN becomes null.
Json json_table(const std::vector<Row>& rows) {
    Json table = Json::array();
    for (const Row& row : rows) {
        Json& object = table.emplace_back();
        for (const Column& column : row.columns()) {
            Json values;
            for (const double cell :
                 std::span(row.cells()).subspan(column.place, row.columns().width(column))) {
                values.push_back(column.type == Column::Type::real
                                     ? Json(cell)
                                     : Json(static_cast<std::int64_t>(cell)));
            }
            object[column.name] = column.type == Column::Type::text ? Json(row.label(column.name))
                                  : column.per_species              ? values
                                                                    : values[0];
        }
    }
    return table;
}

void print_json(const std::string& file, const JobStatus& status) {
    const Json json{{"file", file},
                    {"command", status.header.method->name},
                    {"state", status.state()},
                    {"progress", status.holder ? Json(status.holder->progress) : Json()},
                    {"realisations_done", status.saved},
                    {"realisations_total", status.saved + status.missing},
                    {"criterion", status.settings.criterion()},
                    {"warnings", status.warnings},
                    {"points", json_table(status.tables.points)},
                    {"curves", json_table(status.tables.curves)},
                    {"seconds_since_advance",
                     status.holder ? status.holder->seconds_since_advance() : not_a_number}};
    fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
}

void print_text(const std::string& file, const JobStatus& status) {
    fmt::print("{}: {}, {}\n", file, status.header.method->name, status.state());
    if (status.holder) {
        fmt::print("{}: {}\n  {}\n", status.holder->name(), status.holder->progress,
                   status.holder->last_advance());
    }
    if (status.saved + status.missing > 0) {
        const bool open_ended = status.settings.searches() && status.missing > 0;
        fmt::print("{} of {}{} realisations saved.{}\n", status.saved,
                   open_ended ? "at least " : "", status.saved + status.missing,
                   !status.holder && !status.complete()
                       ? " Go on with: " + going_on(*status.header.method, file)
                       : "");
    }
    if (status.saved > 0 || status.missing == 0) {
        fmt::print("\n{}", describe_result(status.settings, status.tables, status_rows));
    }
    for (const std::string& warning : status.warnings) {
        fmt::print("{}\n", wrapped("Warning: " + warning, stdout));
    }
}

}  // namespace

ExitStatus status_command(const Arguments& arguments) {
    if (arguments.has("config") && arguments.has("json")) {
        throw InputError("--config prints INI, and --json the results; give one of them");
    }
    if (arguments.has("config")) {
        fmt::print("{}", format_config(latest_header(arguments.files[0]).settings()));
        return done;
    }
    const JobStatus status = read_status(OutputPaths(arguments.files[0]));
    (arguments.has("json") ? print_json : print_text)(arguments.files[0], status);
    return done;
}

}  // namespace rpswave
