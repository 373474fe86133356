#include "rpswave/store/shared_plans.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "rpswave/analysis/next_step.hpp"
#include "rpswave/store/array_files.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/resume_rules.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

namespace fs = std::filesystem;

/// Nothing if the output is not named as an array's shard.
std::optional<fs::path> merged_path_of(const fs::path& output, const Shard& shard) {
    const fs::path merged = fs::path(output).replace_filename(output.stem().stem() += ".h5");
    if (shard.count == 1 || shard_name(merged, shard.index) != output) {
        return std::nullopt;
    }
    return merged;
}

/// None if the file is absent, unreadable or of another ensemble.
Plans plans_in(const fs::path& file, const Settings& settings) {
    // Its job may be running, and remove a checkpoint while we read.
    constexpr int tries = 5;
    for (int attempt = 0; attempt < tries; ++attempt) {
        try {
            SavedWork saved;
            const auto files = OutputPaths(file).read_into(saved);
            if (files.empty() || !is_same_ensemble(files.back().second.settings(), settings)) {
                return {};
            }
            Plans plans = saved.settings(files.back().second).plans;
            std::erase_if(plans, [](const auto& item) {
                return item.second.stream_version != item.second.engine->stream_version;
            });
            return plans;
        } catch (const std::runtime_error&) {
            continue;
        }
    }
    return {};
}

bool covers(const Plans& plans, const std::vector<Point>& owners) {
    return std::ranges::all_of(owners, [&](const Point& owner) { return plans.contains(owner); });
}

void follow_array(const fs::path& merged, Settings& settings) {
    const std::vector<Point> owners = settings.plan_owners();
    Plans others;
    for (const auto& [index, file] : shards_on_disk(merged)) {
        Plans plans = index != settings.shard.index ? plans_in(file, settings) : Plans{};
        const auto conflict = std::ranges::find_if(plans, [&](const auto& item) {
            return settings.plans.contains(item.first) && settings.plans[item.first] != item.second;
        });
        if (conflict != plans.end()) {
            print_warning(fmt::format(
                "'{}' has the engine {} at {}, and cannot be merged with this shard, which has "
                "{}; delete the one with less work, and run it again",
                file.string(), conflict->second.engine->name,
                settings.label(conflict->first, settings.searches()),
                settings.plans[conflict->first].engine->name));
        }
        others.merge(plans);
        if (covers(others, owners)) {
            break;
        }
    }
    settings.plans.merge(others);
    if (!covers(settings.plans, owners)) {
        settings.plans.merge(plans_in(merged, settings));
    }
}

/// Whether a shard that began now would get these plans.
bool has_fresh_plans(const Settings& settings) {
    return std::ranges::all_of(settings.plan_owners(), [&](const Point& owner) {
        return settings.plan_at(owner) == cheapest_plan(settings, owner);
    });
}

void warn_other_shards(const fs::path& output, const Settings& settings) {
    const std::string engines = settings.engine_names(" and ");
    print_warning(fmt::format(
        "this shard has the engine {}, and auto may choose another for a shard that begins with "
        "other realisations. The merge needs the same in all, so begin the others with {}",
        engines,
        settings.largest_of_each_engine().size() == 1
            ? "--engine " + engines
            : fmt::format("`{} --shard I/{} -o OTHER`", going_on(*settings.method, output.string()),
                          settings.shard.count)));
}

}  // namespace

void settle_plans_for(const fs::path& output, const fs::path& source, Settings& settings) {
    if (settings.engine != nullptr) {
        settings.settle_plans();
        return;
    }
    const auto merged = merged_path_of(output, settings.shard);
    if (merged) {
        follow_array(*merged, settings);
    }
    if (!source.empty() && !covers(settings.plans, settings.plan_owners()) && is_output(source)) {
        settings.plans.merge(plans_in(source, settings));
    }
    const bool chooses = !covers(settings.plans, settings.plan_owners());
    settings.settle_plans();
    if (!merged && settings.shard.count > 1 &&
        ((chooses && !settings.searches()) || !has_fresh_plans(settings))) {
        warn_other_shards(output, settings);
    }
}

}  // namespace rpswave
