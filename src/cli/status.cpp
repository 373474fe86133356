#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/analysis/report.hpp"
#include "rpswave/cli/command.hpp"
#include "rpswave/store/locked_output.hpp"
#include "rpswave/store/remaining_work.hpp"
#include "rpswave/store/result_file.hpp"

namespace rpswave {
namespace {

struct Status {
    Header header;
    Settings settings;
    Tables tables;
    std::uint64_t saved = 0;
    std::uint64_t missing = 0;
    bool written = false;  ///< whether the result file has all the saved work
    std::optional<Heartbeat> holder;

    bool complete() const { return written && missing == 0; }
    const char* state() const { return holder ? "running" : complete() ? "complete" : "stopped"; }
};

Status read_status(const OutputPaths& paths) {
    Status status;
    status.holder = JobLock::holder(paths.folder);
    SavedWork saved;
    const auto files = paths.read_into(saved);
    if (files.empty()) {
        throw InputError(fmt::format(status.holder
                                         ? fmt::runtime("the job on '{}' has saved nothing yet")
                                         : fmt::runtime("there is no file '{}'"),
                                     paths.result.string()));
    }
    status.header = files.back().second;
    status.settings = settings_from_config(status.header.config);
    RemainingWork remaining(status.settings, status.header, saved);
    status.written = files.back().first == paths.result;
    if (status.written) {
        status.tables = read_tables(open_ours(paths.result));
    } else {
        for (const Point& point : remaining.points()) {
            status.tables.points.push_back(load_summary(status.settings, point, saved.at(point)));
        }
        status.tables.curves = remaining.curves(status.tables.points);
    }
    if (status.header.command == "run" || status.header.command == "mustar") {
        status.saved = saved.realisations();
        status.missing = remaining.missing();
    }
    return status;
}

/// A running job may remove a checkpoint between our listing it and our reading it.
Status read_status_patiently(const OutputPaths& paths) {
    while (true) {
        const auto before = paths.checkpoints();
        try {
            Status status = read_status(paths);
            const auto after = paths.checkpoints();
            if (before.empty() || !after.empty()) {
                return status;
            }
        } catch (const std::runtime_error&) {
            if (paths.checkpoints() == before) {
                throw;
            }
        }
    }
}

std::string json_string(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text) {
        const bool special = c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ';
        quoted += special ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
    }
    return quoted + '"';
}

template <class Row>
std::string json_table(std::vector<Row> rows) {
    std::vector<std::string> objects;
    for (Row& row : rows) {
        std::vector<std::string> members;
        for (const Column& column : columns_of(row)) {
            std::vector<std::string> values;
            for (const double* cell : column.cells) {
                values.push_back(std::isfinite(*cell) ? fmt::format("{}", *cell) : "null");
            }
            members.push_back(values.size() == 1 ? fmt::format("\"{}\": {}", column.name, values[0])
                                                 : fmt::format("\"{}\": [{}]", column.name,
                                                               fmt::join(values, ", ")));
        }
        objects.push_back(fmt::format("\n    {{{}}}", fmt::join(members, ", ")));
    }
    return fmt::format("[{}\n  ]", fmt::join(objects, ","));
}

void print_json(const std::string& file, const Status& status) {
    const std::vector<std::pair<const char*, std::string>> members{
        {"file", json_string(file)},
        {"command", json_string(status.header.command)},
        {"state", json_string(status.state())},
        {"progress", status.holder ? json_string(status.holder->progress) : "null"},
        {"realisations_done", fmt::format("{}", status.saved)},
        {"realisations_total", fmt::format("{}", status.saved + status.missing)},
        {"criterion", json_string(status.settings.criterion.name())},
        {"points", json_table(status.tables.points)},
        {"curves", json_table(status.tables.curves)}};
    const char* separator = "{";
    for (const auto& [name, value] : members) {
        fmt::print("{}\n  \"{}\": {}", std::exchange(separator, ","), name, value);
    }
    fmt::print("\n}}\n");
}

void print_text(const std::string& file, const Status& status) {
    fmt::print("{}: {}, {}\n", file, status.header.command, status.state());
    if (status.holder) {
        fmt::print("{}: {}\n", status.holder->name(), status.holder->progress);
    }
    if (status.saved + status.missing > 0) {
        const bool open_ended = status.header.command == "mustar" && status.missing > 0;
        fmt::print("{} of {}{} realisations saved.{}\n", status.saved,
                   open_ended ? "at least " : "", status.saved + status.missing,
                   !status.holder && !status.complete() ? " Run the same command to go on." : "");
    }
    if (status.saved > 0 || status.missing == 0) {
        fmt::print("\n{}", describe_result(status.settings, status.header.command, status.tables));
    }
}

}  // namespace

ExitStatus status_command(const Arguments& arguments) {
    const Status status = read_status_patiently(OutputPaths(arguments.files[0]));
    (arguments.has("json") ? print_json : print_text)(arguments.files[0], status);
    return done;
}

}  // namespace rpswave
