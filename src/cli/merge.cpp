#include <fmt/format.h>
#include <fmt/ranges.h>

#include "rpswave/cli/launch.hpp"
#include "rpswave/cluster/checkpoint.hpp"
#include "rpswave/cluster/result_writer.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/store/resume_rules.hpp"

namespace rpswave {
namespace {

struct Input {
    std::string name;
    Header header;
    Settings settings;  ///< without the shard
    Shard shard;
};

/// A shard that was killed counts too, with the work in its checkpoints. Nothing if it had none.
std::optional<Input> read_input(const std::string& name) {
    const OutputPaths paths(name);
    if (const auto holder = JobLock::proven_holder(paths.folder)) {
        throw InputError(fmt::format("a job ({}) is still running on '{}'; merge when it has ended",
                                     holder->name(), name));
    }
    SavedWork saved;
    const auto files = paths.read_into(saved);
    if (files.empty() && std::filesystem::is_directory(paths.folder)) {
        print_warning(fmt::format("'{}' was stopped before it had saved anything", name));
        return std::nullopt;
    }
    if (files.empty()) {
        throw InputError(fmt::format("there is no file '{}'", name));
    }
    Input input{name, files.back().second, settings_from_config(files.back().second.config), {}};
    if (input.header.command != "run" && input.header.command != "mustar") {
        throw InputError(fmt::format("'{}' was made by `rpswave {}`, which has no shards", name,
                                     input.header.command));
    }
    input.shard = std::exchange(input.settings.shard, {});
    return input;
}

void require_matching(const Input& earlier, const Input& input) {
    auto found = differences(earlier.settings, input.settings,
                             {Role::fixed, Role::swept, Role::extends, Role::criterion});
    const auto compare = [&](const char* what, const auto& there, const auto& here) {
        if (there != here) {
            found.push_back(fmt::format("{} is {} there and {} here", what, there, here));
        }
    };
    compare("the command", earlier.header.command, input.header.command);
    compare("the random stream version", earlier.header.stream, input.header.stream);
    if (!found.empty()) {
        throw InputError(fmt::format("'{}' (here) does not match '{}' (there):\n  {}", input.name,
                                     earlier.name, fmt::join(found, "\n  ")));
    }
}

/// Reads the inputs into the saved work and gives the job their settings. Returns the number of
/// shards.
std::uint32_t gather_inputs(const std::vector<std::string>& names, Job& job, SavedWork& saved) {
    std::vector<Input> inputs;
    for (const std::string& name : names) {
        if (auto input = read_input(name)) {
            inputs.push_back(std::move(*input));
        }
    }
    if (inputs.empty()) {
        throw StoppedEarly(
            "no shard has saved any work, so nothing was written; run the shards again");
    }
    const Input& first = inputs.front();
    std::map<std::uint32_t, std::string> by_index;
    std::uint32_t count = 1;
    for (const Input& input : inputs) {
        const std::string& name = input.name;
        require_matching(first, input);
        const auto [index, of] = input.shard;
        if (of > 1 && count > 1 && of != count) {
            throw InputError(
                fmt::format("'{}' is shard {}/{}, which does not match the others' {} shards", name,
                            index, of, count));
        }
        count = std::max(count, of);
        if (of > 1 && !by_index.emplace(index, name).second) {
            throw InputError(
                fmt::format("'{}' and '{}' overlap: both are shard {}/{}; leave one out",
                            by_index[index], name, index, of));
        }
        OutputPaths(name).read_into(saved, SavedWork::Repeats::refuse);
    }
    job.header = first.header;
    job.settings = first.settings;
    return count;
}

std::vector<std::uint32_t> unfinished_shards(const Job& job, const SavedWork& saved,
                                             std::uint32_t count) {
    std::vector<std::uint32_t> unfinished;
    Settings settings = job.settings;
    for (std::uint32_t index = 0; index < count; ++index) {
        settings.shard = {index, count};
        if (!RemainingWork(settings, job.header, saved).next().empty()) {
            unfinished.push_back(index);
        }
    }
    return unfinished;
}

}  // namespace

ExitStatus merge_command(const Arguments& arguments) {
    return run_parallel([&](Job& job) {
        SavedWork saved;
        std::uint32_t shards = 1;
        open_job(job, [&] {
            job.locked_output = lock_new_output(arguments);
            shards = gather_inputs(arguments.files, job, saved);
        });
        verify_saved_work(job, saved);
        RemainingWork remaining(job.settings, job.header, saved);
        const Tables tables = write_result(job, job.is_root() ? &remaining : nullptr);
        if (!job.is_root()) {
            return done;
        }
        print_result(job, tables);
        const auto unfinished = unfinished_shards(job, saved, shards);
        if (unfinished.empty()) {
            return done;
        }
        print_warning(fmt::format(
            "missing or unfinished, of {} shards: {}. Finish them and merge again with "
            "--overwrite, or complete the merged file with `rpswave {}`",
            shards, excerpt(fmt::format("{}", fmt::join(unfinished, ", "))), job.header.command));
        return stopped_early;
    });
}

}  // namespace rpswave
