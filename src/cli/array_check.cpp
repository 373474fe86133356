// `--check-array`: what would make the tasks of a job array or its merge refuse, found without MPI.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/dynamic_bitset.hpp>
#include <map>
#include <set>

#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/given_settings.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/store/array_files.hpp"
#include "rpswave/store/merge_rules.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/resume_rules.hpp"
#include "rpswave/store/shared_plans.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

Arguments task_of(Arguments arguments, Shard shard) {
    arguments.settings["shard"] = {
        fmt::format("{}/{}", shard.index, shard.count), "command line", {}};
    arguments.options["output"] = shard_name(arguments.output(), shard.index);
    return arguments;
}

/// The steps with which a job begins, up to its first write. Returns the settings that it then has.
Settings require_start(const fs::path& output, Settings settings) {
    if (std::error_code unknown; fs::is_directory(output, unknown) || !output.has_filename()) {
        throw InputError(fmt::format("'{}' is a folder; name a file", output.string()));
    }
    LockedOutput locked_output(output);
    continue_saved_work(locked_output, settings);
    if (settings.searches()) {
        settings.search()->check(settings);
    }
    return settings;
}

/// A shard keeps what it has, so it may end with more than the others are asked for.
void require_agreement(const std::map<fs::path, Settings>& shards) {
    const auto& [first_name, first] = *shards.begin();
    for (const auto& [name, settings] : shards) {
        if (const auto found = differences(first, settings, {Role::swept, Role::extends});
            !found.empty()) {
            throw InputError(fmt::format(
                "the merge would be refused, since '{}' (here) would not match '{}' (there):\n  "
                "{}\nA shard keeps what it has, so ask for the most that any of them has",
                name.string(), first_name.string(), fmt::join(found, "\n  ")));
        }
    }
}

/// Returns the settings with which they will all end. One shard stands for all that have its
/// settings, since there may be thousands.
Settings check_shards(const Arguments& arguments, const Settings& asked, std::uint32_t count) {
    std::set<std::string> checked;
    std::map<fs::path, Settings> endings;
    const auto begun = shards_on_disk(arguments.output());
    for (const auto& [index, name] : begun) {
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
            // Whether a shard keeps a higher count depends on how far it got.
            is_usual = !checked.insert(format_config(stored).append(header.method->name)).second &&
                       stored.realisations <= asked.realisations;
        }
        if (!is_usual) {
            endings[name] = require_start(name, settings_of(task_of(arguments, {index, count})));
        }
    }
    if (begun.size() < count) {
        Settings fresh = asked;
        fresh.shard = {0, count};
        while (begun.contains(fresh.shard.index)) {
            ++fresh.shard.index;
        }
        const fs::path name = shard_name(arguments.output(), fresh.shard.index);
        settle_plans_for(name, {}, fresh);
        endings[name] = fresh;
    }
    require_agreement(endings);
    Settings whole = endings.begin()->second;
    whole.shard = {};
    return whole;
}

/// How many of the shards get any work.
std::size_t busy_shards(const Settings& settings, std::uint32_t count) {
    if (settings.searches()) {
        return std::min<std::size_t>(settings.curves().size(), count);
    }
    boost::dynamic_bitset<> busy(count);
    for (const Point& point : settings.points()) {
        const std::uint32_t packs = (settings.realisations - 1) / settings.plan_at(point).width + 1;
        if (packs >= count) {
            return count;
        }
        const std::uint32_t turn = first_of_shard({0, count}, point);
        for (std::uint32_t pack = 0; pack < packs; ++pack) {
            busy.set((pack + count - turn) % count);
        }
    }
    return busy.count();
}

void warn_of_idle_shards(const std::string& output, const Settings& settings, std::uint32_t count) {
    if (const std::size_t busy = busy_shards(settings, count); busy < count) {
        print_warning(fmt::format(
            "{} of the {} shards of '{}' will have no work, since each takes whole {}; use fewer",
            count - busy, count, output,
            settings.searches() ? "curves" : "realisations, or packs of them"));
    }
}

void check_lattice(const Arguments& arguments, std::uint32_t count) {
    Settings asked = settings_of(task_of(arguments, {0, count}));
    asked.shard = {};
    // A job that asks for less says that it keeps the file's count, which no array does.
    Settings at_output = asked;
    if (is_output(arguments.output())) {
        at_output.realisations =
            std::max(asked.realisations, latest_header(arguments.output()).settings().realisations);
    }
    require_start(arguments.output(), at_output);
    if (!OutputPaths(arguments.output()).checkpoints().empty()) {
        throw InputError(fmt::format(
            "'{}' is an unfinished job, which the merge could not replace; finish it, or choose "
            "another output",
            arguments.output()));
    }
    const Settings whole = check_shards(arguments, asked, count);
    foresee_merge(arguments.output(), whole);
    warn_of_idle_shards(arguments.output(), whole, count);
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
        throw InputError(fs::path(arguments.output()).extension() == ".h5"
                             ? "for a sweep of cells, the array's output cannot be named like a "
                               "shard; leave out '.shard-'"
                             : "for a sweep of cells, give the array's output the ending .h5");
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
