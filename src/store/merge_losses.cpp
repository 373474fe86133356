// What a merge would lose of the result that it replaces.
#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/erase.hpp>
#include <functional>
#include <optional>

#include "rpswave/analysis/next_step.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/store/array_files.hpp"
#include "rpswave/store/merge_rules.hpp"
#include "rpswave/store/resume_rules.hpp"
#include "rpswave/support/units.hpp"
#include "rpswave/support/warning.hpp"

namespace rpswave {
namespace {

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

/// The result that a merge would replace.
struct Replaced {
    std::filesystem::path path;
    Settings settings;
    SavedWork saved;
};

std::optional<Replaced> read_replaced(const std::filesystem::path& output) try {
    if (!std::filesystem::exists(output) || !open_ours(output).has("resume")) {
        return std::nullopt;
    }
    SavedWork saved;
    const Header header = saved.add(output);
    return Replaced{output, saved.settings(header), std::move(saved)};
} catch (const std::runtime_error&) {
    return std::nullopt;  // nothing could go on from a damaged file, or from a copy
}

std::uint64_t realisations_with(const PointSums& sums, const std::string& name) {
    std::uint64_t count = 0;
    for (const auto& [schema, named] : sums) {
        count += schema.name == name ? named.realisations : 0;
    }
    return count;
}

/// An observable that was added late lacks the earlier realisations, so each has its own count.
/// `to_come` gives those that the shards have yet to make at a point. Empty if no count would fall.
std::string sums_lost(const Replaced& old, const Shards& shards,
                      const std::function<std::uint64_t(const Point&)>& to_come) {
    for (const auto& [point, sources] : old.saved.points()) {
        const Measurement measurement = old.settings.measurement_at(point);
        const PointSums before = load_sums(measurement, sources, false);
        const PointSums after = load_sums(measurement, shards.saved.at(point), false);
        for (const ObservableType& type : shards.settings.observation->observables) {
            for (const auto& sums : type.later_sums) {
                const auto had = realisations_with(before, sums.schema);
                const auto left = realisations_with(after, sums.schema) + to_come(point);
                if (left < had) {
                    const std::string label = old.settings.label(point);
                    return fmt::format("{}_realisations would fall from {} to {}{}", sums.name, had,
                                       left, label.empty() ? "" : " at " + label);
                }
            }
        }
    }
    return "";
}

/// Empty if the shards have all of an earlier result of their ensemble.
std::string work_lost(const Replaced& old, const Shards& shards) {
    if (const auto lost = count_only_in(old.saved, shards.saved); lost > 0) {
        return counted(lost, "realisation") + " that the shards lack";
    }
    if (const auto name = observable_only_in(old.settings, shards.settings); !name.empty()) {
        return fmt::format("the observable {} that the shards lack", name);
    }
    const std::string fall = sums_lost(old, shards, [](const Point&) { return 0U; });
    return fall.empty() ? "" : fmt::format("measurements that the shards lack ({})", fall);
}

/// The command that brings a result as far as an array's settings, without its shards.
std::string extension_of(const std::filesystem::path& output, const Settings& old,
                         const Settings& array) {
    std::string command = going_on(*old.method, output.string());
    // A list of values may be far too long to print.
    if (array.swept != old.swept) {
        return "`" + command + "` and the array's flags";
    }
    for (const Key& key : array.kind->keys) {
        const bool is_less = key.name == "realisations" && array.realisations < old.realisations;
        if (key.role != Role::extends || is_less) {
            continue;
        }
        if (const std::string value = key.show(array); !value.empty() && value != key.show(old)) {
            command +=
                fmt::format(" --{} {}", spelt_name(key.name), boost::erase_all_copy(value, " "));
        }
    }
    return "`" + command + "`";
}

/// One more than the last realisation that an array will have at a point. A search is taken to go
/// the way that it went before.
std::uint32_t extent_reached(const Replaced& old, const Shards& shards, const Point& point) {
    return std::max(shards.saved.at(point).done.extent(), shards.settings.searches()
                                                              ? old.saved.at(point).done.extent()
                                                              : shards.settings.realisations);
}

/// What an array would still lack of the result when it had ended; empty if nothing.
std::string work_out_of_reach(const Replaced& old, const Shards& shards) {
    const Settings& array = shards.settings;
    if (array.searches() && has_looser_goal(array, old.settings)) {
        return fmt::format("is a search with tolerance {} and budget {}; give the array as much",
                           old.settings.goal.tolerance, old.settings.goal.budget);
    }
    std::uint32_t needed = 0;
    for (const auto& [point, sources] : old.saved.points()) {
        std::uint32_t begun = sources.done.extent();
        for (const auto& [first, source] : sources.paused) {
            if (!shards.saved.at(point).paused.contains(first)) {
                begun = std::max(begun, first + 1);
            }
        }
        if (!array.searches() && begun > extent_reached(old, shards, point)) {
            needed = std::max(needed, begun);
        }
    }
    if (needed > 0) {
        return fmt::format("has more realisations than the array's {}; ask for at least {}",
                           array.realisations, needed);
    }
    if (const auto name = observable_only_in(old.settings, array); !name.empty()) {
        return fmt::format("has the observable {}, which the array lacks; add it to --observables",
                           name);
    }
    const std::string fall = sums_lost(old, shards, [&](const Point& point) {
        return extent_reached(old, shards, point) - shards.saved.at(point).done.size();
    });
    return fall.empty() ? ""
                        : fmt::format(
                              "has measurements that the shards' finished realisations lack ({}); "
                              "delete the shards, or extend it with {}",
                              fall, extension_of(old.path, old.settings, array));
}

}  // namespace

void require_no_loss(const std::filesystem::path& output, const std::vector<std::string>& names,
                     const Shards& shards) {
    const auto old = read_replaced(output);
    if (!old) {
        return;
    }
    if (!is_same_ensemble(old->settings, shards.settings)) {
        // An array's merge always has --overwrite, so that does not show what its user wants.
        if (is_named_as_array(output, names, shards.count) && old->saved.realisations() > 0) {
            throw InputError(fmt::format(
                "'{}' holds work with other settings than its shards, and nothing was changed; "
                "move or delete it, and merge again",
                output.string()));
        }
        return;
    }
    if (const std::string lost = work_lost(*old, shards); !lost.empty()) {
        throw InputError(fmt::format(
            "'{}' has {}, and nothing was changed. {}Extend it with {}, or merge into another "
            "output, or delete it first",
            output.string(), lost,
            count_only_in(shards.saved, old->saved) == 0 ? "It has all their realisations already. "
                                                         : "",
            extension_of(output, old->settings, shards.settings)));
    }
}

void foresee_merge(const std::filesystem::path& output, const Settings& settings) {
    const auto old = read_replaced(output);
    if (!old || !is_same_ensemble(old->settings, settings)) {
        return;
    }
    Shards shards{.header = {}, .settings = settings, .saved = {}};
    for (const auto& [index, name] : shards_on_disk(output)) {
        OutputPaths(name).read_into(shards.saved, SavedWork::Repeats::refuse);
    }
    if (const std::string reason = work_out_of_reach(*old, shards); !reason.empty()) {
        throw InputError(
            fmt::format("the merge would be refused, since '{}' {}, or choose another output",
                        output.string(), reason));
    }
    if (const auto repeated = count_only_in(old->saved, shards.saved); repeated > 0) {
        print_warning(fmt::format(
            "the array will simulate again {} that '{}' has, since shards go on only from their "
            "own files. To do only what is missing, use one job with {}",
            counted(repeated, "realisation"), output.string(),
            extension_of(output, old->settings, settings)));
    }
}

}  // namespace rpswave
