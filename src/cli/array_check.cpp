// `--check-array`: what would make the tasks of a job array or its merge refuse, found without MPI.
#include <fmt/format.h>

#include <set>

#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/given_settings.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/store/array_files.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/resume_rules.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

Arguments task_of(Arguments arguments, Shard shard) {
    arguments.settings["shard"] = {
        fmt::format("{}/{}", shard.index, shard.count), "command line", {}};
    arguments.options["output"] = shard_name(arguments.output(), shard.index);
    return arguments;
}

/// The steps with which a job begins, up to its first write.
void require_start(const fs::path& output, Settings settings) {
    if (std::error_code unknown; fs::is_directory(output, unknown) || !output.has_filename()) {
        throw InputError(fmt::format("'{}' is a folder; name a file", output.string()));
    }
    LockedOutput locked_output(output);
    continue_saved_work(locked_output, settings);
    if (settings.searches()) {
        settings.search()->check(settings);
    }
}

/// One shard stands for all that have its settings, since there may be thousands.
void check_shards(const Arguments& arguments, std::uint32_t count) {
    std::set<std::string> checked;
    for (const auto& [index, name] : shards_on_disk(arguments.output())) {
        if (index >= count) {
            throw InputError(fmt::format(
                "'{}' belongs to an array of more than {} shards; keep their number, or choose "
                "another output",
                name.string(), count));
        }
        bool is_usual = !JobLock::holder(OutputPaths(name).folder) && is_output(name);
        if (is_usual) {
            const Header header = latest_header(name);
            Settings stored = header.settings();
            stored.shard.index -= index;
            is_usual = !checked.insert(format_config(stored).append(header.method->name)).second;
        }
        if (!is_usual) {
            require_start(name, settings_of(task_of(arguments, {index, count})));
        }
    }
}

void check_lattice(const Arguments& arguments, std::uint32_t count) {
    Settings whole = settings_of(task_of(arguments, {0, count}));
    whole.shard = {};
    require_start(arguments.output(), whole);
    if (!OutputPaths(arguments.output()).checkpoints().empty()) {
        throw InputError(fmt::format(
            "'{}' is an unfinished job, which the merge could not replace; finish it, or choose "
            "another output",
            arguments.output()));
    }
    check_shards(arguments, count);
}

}  // namespace

ExitStatus check_array(const Arguments& arguments) {
    if (arguments.settings.contains("shard")) {
        throw InputError("a job array gives each task its --shard; leave it out");
    }
    const auto count =
        static_cast<std::uint32_t>(*number_option(arguments, "check-array", {1, 1e9, true}));
    const auto parts = split_by_cells(arguments);
    if (shard_name(parts[0].output(), 0) !=
        split_by_cells(task_of(arguments, {0, count}))[0].output()) {
        throw InputError("for a sweep of cells, give the array's output the ending .h5");
    }
    for (const Arguments& part : parts) {
        check_lattice(part, count);
    }
    for (const Arguments& part : parts) {
        fmt::print("{}\n", part.output());
    }
    return done;
}

}  // namespace rpswave
