#include "rpswave/store/merge_rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "rpswave/analysis/next_step.hpp"
#include "rpswave/platform/stop.hpp"
#include "rpswave/store/array_files.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/store/remaining_work.hpp"
#include "rpswave/store/resume_rules.hpp"
#include "rpswave/support/units.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

struct Input {
    std::string name;
    Header header;
    Settings settings;  ///< without the shard
    Shard shard;
};

void stop_merging_if_signalled() {
    if (stop_signalled()) {
        throw StoppedEarly("stopped by a signal, and nothing was written; merge again");
    }
}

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
    Input input{name, files.back().second, saved.settings(files.back().second), {}};
    if (!input.header.method->resumes) {
        throw InputError(fmt::format("'{}' was made by `rpswave {}`, which has no shards", name,
                                     input.header.method->name));
    }

    input.shard = std::exchange(input.settings.shard, {});
    return input;
}

void require_matching(const Input& earlier, const Input& input) {
    auto found = differences(earlier.settings, input.settings,
                             {Role::fixed, Role::swept, Role::extends, Role::criterion});
    std::string remedy;
    if (found.empty()) {
        found = plan_differences(earlier.settings, input.settings);
        remedy = fmt::format(
            "Redo this shard with the other's engines, and merge that in its place:\n  {} --shard "
            "{} -o NEW",
            going_on(*earlier.header.method, earlier.name), input.header.settings().shown("shard"));
    } else if (is_same_ensemble(earlier.settings, input.settings)) {
        remedy = "Run each shard again with the most that any of them has, and then merge";
    }
    const auto compare = [&](const char* what, const auto& there, const auto& here) {
        if (there != here) {
            found.push_back(fmt::format("{} is {} there and {} here", what, there, here));
        }
    };
    compare("the command", earlier.header.method->name, input.header.method->name);
    compare("the random stream version", earlier.header.stream, input.header.stream);
    if (remedy.empty() || earlier.header.method != input.header.method) {
        remedy = "Leave one of them out";
    }
    if (!found.empty()) {
        throw InputError(fmt::format("'{}' (here) does not match '{}' (there):\n  {}\n{}",
                                     input.name, earlier.name, fmt::join(found, "\n  "), remedy));
    }
}

/// The finished realisations and the paused packs that one has and the other lacks.
std::uint64_t count_only_in(const SavedWork& one, const SavedWork& other) {
    std::uint64_t count = 0;
    for (const auto& [point, sources] : one.points()) {
        const PointSources& others = other.at(point);
        count += sources.done.size() - sources.done.count_shared(others.done);
        for (const auto& [first, source] : sources.paused) {
            if (!others.done.contains(first) && !others.paused.contains(first)) {
                ++count;
            }
        }
    }
    return count;
}

bool is_named_as_array(const std::filesystem::path& output, const std::vector<std::string>& names,
                       std::uint32_t count) {
    for (std::uint32_t index = 0; index < count; ++index) {
        if (shard_name(output, index).filename() ==
            std::filesystem::path(names.front()).filename()) {
            return true;
        }
    }
    return false;
}

/// Empty if the shards have all of an earlier result of their ensemble.
std::string work_lost(const Settings& settings, const SavedWork& saved, const Shards& shards) {
    if (const auto lost = count_only_in(saved, shards.saved); lost > 0) {
        return counted(lost, "realisation");
    }
    for (const std::string& name : settings.observation->names()) {
        if (!shards.settings.observation->measures(name)) {
            return "the observable " + name;
        }
    }
    return "";
}

}  // namespace

Shards gather_shards(const std::vector<std::string>& names) {
    SavedWork saved;
    std::vector<Input> inputs;
    for (const std::string& name : names) {
        stop_merging_if_signalled();
        if (auto input = read_input(name)) {
            inputs.push_back(std::move(*input));
        }
    }
    if (inputs.empty()) {
        throw StoppedEarly(
            "no shard has saved any work, so nothing was written; run the shards again");
    }
    std::vector<Header> headers(inputs.size());
    std::ranges::transform(inputs, headers.begin(), &Input::header);
    for (Input& input : inputs) {
        share_implied_keys(headers, input.header, input.settings);
    }

    const Input& first = inputs.front();
    std::map<std::uint32_t, std::string> by_index;
    std::uint32_t count = 1;
    for (const Input& input : inputs) {
        const std::string& name = input.name;
        stop_merging_if_signalled();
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
    return {first.header, first.settings, count, std::move(saved)};
}

void require_no_loss(const std::filesystem::path& output, const std::vector<std::string>& names,
                     const Shards& shards) {
    SavedWork saved;
    Header header;
    try {
        if (!std::filesystem::exists(output) || !open_ours(output).has("resume")) {
            return;
        }
        header = saved.add(output);
    } catch (const std::runtime_error&) {
        return;  // nothing could go on from a damaged file, or from a copy
    }
    const Settings settings = header.settings();
    if (!is_same_ensemble(settings, shards.settings)) {
        // An array's merge always has --overwrite, so that does not show what its user wants.
        if (is_named_as_array(output, names, shards.count) && saved.realisations() > 0) {
            throw InputError(fmt::format(
                "'{}' holds work with other settings than its shards, and nothing was changed; "
                "move or delete it, and merge again",
                output.string()));
        }
        return;
    }
    if (const std::string lost = work_lost(settings, saved, shards); !lost.empty()) {
        throw InputError(fmt::format(
            "'{}' has {} that the shards lack, and nothing was changed. {}Extend it with `{}`, "
            "or merge into another output, or delete it first",
            output.string(), lost,
            count_only_in(shards.saved, saved) == 0 ? "It has all their realisations already. "
                                                    : "",
            going_on(*header.method, output.string())));
    }
}

std::vector<std::uint32_t> Shards::unfinished() const {
    std::vector<std::uint32_t> indices;
    Settings of_shard = settings;
    for (std::uint32_t index = 0; index < count; ++index) {
        of_shard.shard = {index, count};
        if (!RemainingWork(of_shard, saved).meets_settings()) {
            indices.push_back(index);
        }
    }
    return indices;
}

}  // namespace rpswave
