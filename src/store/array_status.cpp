#include "rpswave/store/array_status.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "rpswave/store/array_files.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/store/remaining_work.hpp"
#include "rpswave/store/resume_rules.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

/// A running shard may remove a checkpoint as we read it. That is rare, so an error that comes this
/// often is a true one, even though a large array's files never stand still.
constexpr int most_readings = 20;

/// A shard that has saved at least its settings.
struct BegunShard {
    ShardStatus status;
    Header header;
    Settings settings;  ///< without the shard
    Shard shard;
};

std::optional<BegunShard> read_shard(const fs::path& name) {
    const OutputPaths paths(name);
    const auto holder = JobLock::holder(paths.folder);
    SavedWork saved;
    const auto files = paths.read_into(saved);
    if (files.empty()) {
        if (!fs::is_directory(paths.folder)) {
            throw InputError(fmt::format("there is no file '{}'", name.string()));
        }
        return std::nullopt;
    }
    const Header& header = files.back().second;
    Settings settings = saved.settings(header);
    const Shard shard = std::exchange(settings.shard, {});
    if (!header.method->resumes || shard.count == 1) {
        throw InputError(fmt::format(
            "'{}' is not a shard; status takes one result, or the shards of one job array",
            name.string()));
    }
    return BegunShard{{.file = name.string(),
                       .saved = saved.realisations(),
                       .written = files.back().first == paths.result,
                       .holder = holder},
                      header,
                      settings,
                      shard};
}

/// Less strict than a merge: while an array is extended, only some shards have the new goal.
void require_one_array(const BegunShard& first, const BegunShard& other) {
    auto found = differences(first.settings, other.settings, {Role::fixed});
    if (first.header.method != other.header.method) {
        found = {fmt::format("the command is {} there and {} here", first.header.method->name,
                             other.header.method->name)};
    } else if (first.shard.count != other.shard.count) {
        found = {fmt::format("there are {} shards there and {} here", first.shard.count,
                             other.shard.count)};
    } else if (found.empty() && first.settings.swept == other.settings.swept) {
        found = plan_differences(first.settings, other.settings);
    }
    if (!found.empty()) {
        throw InputError(fmt::format("'{}' (here) is not of the same array as '{}' (there):\n  {}",
                                     other.status.file, first.status.file,
                                     fmt::join(found, "\n  ")));
    }
}

/// The shard with the most values, with the highest goal that any has.
BegunShard furthest_goal(const std::vector<BegunShard>& shards) {
    BegunShard furthest = *std::ranges::max_element(shards, {}, [](const BegunShard& shard) {
        std::size_t values = 0;
        for (const auto& swept : shard.settings.swept) {
            values += swept.size();
        }
        return values;
    });
    Settings& settings = furthest.settings;
    for (const BegunShard& shard : shards) {
        settings.realisations = std::max(settings.realisations, shard.settings.realisations);
        settings.goal = {std::min(settings.goal.tolerance, shard.settings.goal.tolerance),
                         std::max(settings.goal.budget, shard.settings.goal.budget)};
        settings.observe_also(shard.settings);
    }
    return furthest;
}

std::vector<BegunShard> read_shards(const std::vector<fs::path>& names) {
    std::vector<BegunShard> shards;
    std::vector<Header> headers;
    for (const fs::path& name : names) {
        if (auto shard = read_shard(name)) {
            headers.push_back(shard->header);
            shards.push_back(std::move(*shard));
        }
    }
    if (shards.empty()) {
        throw InputError("no shard has saved anything yet");
    }
    for (BegunShard& shard : shards) {
        share_implied_keys(headers, shard.header, shard.settings);
        require_one_array(shards.front(), shard);
    }
    return shards;
}

JobStatus read_shards_once(const std::vector<fs::path>& names) {
    const std::vector<BegunShard> shards = read_shards(names);
    const BegunShard goal = furthest_goal(shards);
    JobStatus whole;
    whole.header = goal.header;
    whole.settings = goal.settings;
    whole.shards.resize(goal.shard.count);
    SavedWork saved;
    saved.hold_files_open();
    for (const BegunShard& shard : shards) {
        ShardStatus& place = whole.shards.at(shard.shard.index);
        if (!place.file.empty()) {
            throw InputError(fmt::format("'{}' and '{}' are both shard {}/{}; leave one out",
                                         place.file, shard.status.file, shard.shard.index,
                                         shard.shard.count));
        }
        place = shard.status;
        OutputPaths(place.file).read_into(saved, SavedWork::Repeats::refuse);
    }
    RemainingWork remaining(whole.settings, saved);
    summarise_saved_work(remaining, whole);
    whole.saved = saved.realisations();
    Settings of_shard = whole.settings;
    for (std::uint32_t index = 0; index < goal.shard.count; ++index) {
        ShardStatus& shard = whole.shards[index];
        of_shard.shard = {index, goal.shard.count};
        shard.missing = RemainingWork(of_shard, saved).missing();
        whole.missing += shard.missing;
        // The one that has stood still for longest speaks for the array.
        if (shard.holder && (!whole.holder || shard.holder->seconds_since_advance() >
                                                  whole.holder->seconds_since_advance())) {
            whole.holder = shard.holder;
        }
    }
    whole.written =
        std::ranges::all_of(shards, [](const BegunShard& shard) { return shard.status.written; });
    return whole;
}

std::vector<fs::path> checkpoints_of(const std::vector<fs::path>& names) {
    std::vector<fs::path> all;
    for (const fs::path& name : names) {
        std::ranges::copy(OutputPaths(name).checkpoints(), std::back_inserter(all));
    }
    return all;
}

bool is_ahead(const JobStatus& array, const JobStatus& merged) {
    return array.holder || (array.header.method == merged.header.method &&
                            differences(merged.settings, array.settings, {Role::fixed}).empty() &&
                            (array.saved > merged.saved ||
                             array.saved + array.missing > merged.saved + merged.missing));
}

}  // namespace

JobStatus read_shards_status(const std::vector<fs::path>& names) {
    for (int reading = 1;; ++reading) {
        const auto before = checkpoints_of(names);
        try {
            return read_shards_once(names);
        } catch (const std::runtime_error&) {
            if (reading == most_readings || checkpoints_of(names) == before) {
                throw;
            }
        }
    }
}

JobStatus read_output_status(const fs::path& output) {
    const OutputPaths paths(output);
    std::vector<fs::path> names;
    for (const auto& [index, name] : shards_on_disk(output)) {
        names.push_back(name);
    }
    if (names.empty() || !paths.checkpoints().empty()) {
        return read_status(paths);
    }
    const auto read_array = [&] {
        JobStatus array = read_shards_status(names);
        array.awaits_merge = true;
        return array;
    };
    if (!fs::exists(paths.result)) {
        return read_array();
    }
    JobStatus merged = read_status(paths);
    try {
        if (JobStatus array = read_array(); is_ahead(array, merged)) {
            return array;
        }
    } catch (const std::runtime_error& error) {
        merged.warnings.push_back(
            fmt::format("the shards beside this file are left out: {}", error.what()));
    }
    return merged;
}

}  // namespace rpswave
