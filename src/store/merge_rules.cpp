#include "rpswave/store/merge_rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "rpswave/analysis/next_step.hpp"
#include "rpswave/platform/stop.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/store/remaining_work.hpp"
#include "rpswave/store/resume_rules.hpp"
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

bool lags(const Settings& one, const Settings& other) {
    return (one.searches() ? has_looser_goal(one, other) : one.realisations < other.realisations) ||
           one.point_count() < other.point_count() || !observable_only_in(other, one).empty();
}

std::string way_to_level(const Input& one, const Input& other) {
    const bool is_behind = lags(one.settings, other.settings);
    if (is_behind == lags(other.settings, one.settings)) {
        return "Run each shard again with the most that any of them has, and then merge";
    }
    return fmt::format(
        "'{}' lags behind. Run it again with the new settings, as by submitting the array again, "
        "and then merge",
        is_behind ? one.name : other.name);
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
        remedy = way_to_level(earlier, input);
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

}  // namespace

std::string observable_only_in(const Settings& one, const Settings& other) {
    for (const std::string& name : one.observation->names()) {
        if (!other.observation->measures(name)) {
            return name;
        }
    }
    return "";
}

bool has_looser_goal(const Settings& one, const Settings& other) {
    return one.goal.tolerance > other.goal.tolerance || one.goal.budget < other.goal.budget;
}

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
