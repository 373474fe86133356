#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "rpswave/analysis/next_step.hpp"
#include "rpswave/analysis/report.hpp"
#include "rpswave/cli/command.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/store/array_files.hpp"
#include "rpswave/store/array_status.hpp"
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

/// As "2 running (0, 3), 1 complete (1)".
std::string shards_by_state(const JobStatus& status) {
    std::map<std::string, std::vector<std::size_t>> indices;
    for (std::size_t index = 0; index < status.shards.size(); ++index) {
        indices[status.shards[index].state()].push_back(index);
    }
    std::vector<std::string> parts;
    parts.reserve(indices.size());
    for (const auto& [state, list] : indices) {
        parts.push_back(fmt::format("{} {} ({})", list.size(), state,
                                    excerpt(fmt::format("{}", fmt::join(list, ", ")))));
    }
    return fmt::format("{} shards: {}", status.shards.size(), fmt::join(parts, ", "));
}

Json json_shards(const std::vector<ShardStatus>& shards) {
    Json list = Json::array();
    for (const ShardStatus& shard : shards) {
        list.push_back({{"file", shard.file.empty() ? Json() : Json(shard.file)},
                        {"state", shard.state()},
                        {"progress", shard.holder ? Json(shard.holder->progress) : Json()},
                        {"realisations_done", shard.saved},
                        {"realisations_total", shard.saved + shard.missing}});
    }
    return list;
}

Json json_status(const std::string& file, const JobStatus& status) {
    Json json{{"file", file},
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
    if (!status.shards.empty()) {
        json["progress"] = shards_by_state(status);
        json["shards"] = json_shards(status.shards);
    }
    return json;
}

std::string what_is_left(const std::string& file, const JobStatus& status) {
    if (status.holder) {
        return "";
    }
    if (status.shards.empty()) {
        return status.complete() ? "" : " Go on with: " + going_on(*status.header.method, file);
    }
    return status.complete() ? " Unless their merge is queued, join them with rpswave merge."
                             : " Unless the rest is queued, submit the array again.";
}

void print_text(const std::string& file, const JobStatus& status) {
    fmt::print("{}: {}, {}\n", file, status.header.method->name, status.state());
    if (!status.shards.empty()) {
        fmt::print("{}\n", shards_by_state(status));
    }
    if (status.holder) {
        fmt::print("{}{}: {}\n  {}\n", status.shards.empty() ? "" : "The longest silent is ",
                   status.holder->name(), status.holder->progress, status.holder->last_advance());
    }
    if (status.saved + status.missing > 0) {
        const bool open_ended = status.settings.searches() && status.missing > 0;
        fmt::print("{} of {}{} realisations saved.{}\n", status.saved,
                   open_ended ? "at least " : "", status.saved + status.missing,
                   what_is_left(file, status));
    }
    if (status.saved > 0 || status.missing == 0) {
        fmt::print("\n{}", describe_result(status.settings, status.tables, status_rows));
    }
    for (const std::string& warning : status.warnings) {
        fmt::print("{}\n", wrapped_to_terminal("Warning: " + warning, stdout));
    }
}

/// A pattern such as grid.shard-* also matches the checkpoint folders.
std::vector<std::filesystem::path> outputs_named(const std::vector<std::string>& words) {
    std::vector<std::filesystem::path> outputs;
    for (std::filesystem::path path : words) {
        if (path.extension() == ".checkpoint" && is_directory(path)) {
            path.replace_extension();
        }
        if (std::ranges::count(outputs, path) == 0) {
            outputs.push_back(path);
        }
    }
    return outputs;
}

using Statuses = std::vector<std::pair<std::string, JobStatus>>;

bool has_own_work(const std::filesystem::path& output) {
    return exists(output) || exists(OutputPaths(output).folder) || !shards_on_disk(output).empty();
}

/// Those of a sweep of cells with this name.
Statuses lattice_statuses(const std::filesystem::path& output) {
    Statuses found;
    for (const auto& [cells, name] : lattices_on_disk(output)) {
        try {
            if (JobStatus status = read_output_status(name);
                status.settings.lattice.side == cells) {
                found.emplace_back(name.string(), std::move(status));
            }
        } catch (const std::runtime_error& error) {
            print_warning(fmt::format("'{}' is left out: {}", name.string(), error.what()));
        }
    }
    return found;
}

std::string mention_of_sweep(const Statuses& lattices) {
    std::vector<std::string> files;
    for (const auto& [file, status] : lattices) {
        files.push_back(fmt::format("{} ({})", file, status.state()));
    }
    return fmt::format("a sweep of cells has this name too; ask for the status of its files: {}",
                       fmt::join(files, ", "));
}

}  // namespace

ExitStatus status_command(const Arguments& arguments) {
    if (arguments.has("config") && arguments.has("json")) {
        throw InputError("--config prints INI, and --json the results; give one of them");
    }
    const auto outputs = outputs_named(arguments.files);
    const std::string first = outputs[0].string();
    const bool is_one = outputs.size() == 1;
    if (arguments.has("config") && is_one && is_output(first)) {
        fmt::print("{}", format_config(latest_header(first).settings()));
        return done;
    }
    Statuses statuses = is_one && !arguments.has("config") ? lattice_statuses(first) : Statuses{};
    const bool is_sweep = !statuses.empty() && !has_own_work(first);
    if (!is_one) {
        statuses.emplace_back(fmt::format("{} and {} more", first, outputs.size() - 1),
                              read_shards_status(outputs));
    } else if (!is_sweep) {
        JobStatus own = read_output_status(first);
        if (!statuses.empty()) {
            own.warnings.push_back(mention_of_sweep(statuses));
        }
        statuses = {{first, std::move(own)}};
    }
    if (arguments.has("config")) {
        fmt::print("{}", format_config(statuses[0].second.settings));
    } else if (arguments.has("json")) {
        Json list = Json::array();
        for (const auto& [file, status] : statuses) {
            list.push_back(json_status(file, status));
        }
        fmt::print("{}\n",
                   (is_sweep ? list : list[0]).dump(2, ' ', false, Json::error_handler_t::replace));
    } else {
        const char* gap = "";
        for (const auto& [file, status] : statuses) {
            fmt::print("{}", std::exchange(gap, "\n"));
            print_text(file, status);
        }
    }
    return done;
}

}  // namespace rpswave
