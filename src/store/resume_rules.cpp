#include "rpswave/store/resume_rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "rpswave/config/config.hpp"
#include "rpswave/config/limits.hpp"
#include "rpswave/config/observation.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/store/older_files.hpp"
#include "rpswave/store/remaining_work.hpp"
#include "rpswave/store/result_file.hpp"
#include "rpswave/store/shared_plans.hpp"

namespace rpswave {
namespace {

/// What one model has where it first differs from another.
std::string first_difference(const ModelNaming& model, const ModelNaming& other) {
    const auto line = std::ranges::mismatch(model.lines, other.lines).in1;
    if (line != model.lines.end()) {
        return "'" + excerpt(*line) + "'";
    }
    return line == model.lines.begin() ? model.title : "no more lines";
}

/// The swept values of the saved work that the new settings leave out.
std::vector<std::string> dropped_values(const Settings& there, const Settings& here) {
    std::vector<std::string> found;
    for (std::size_t i = 0; i < here.swept.size(); ++i) {
        const auto& old_values = there.swept[i];
        const auto& values = here.swept[i];
        const std::string& name = here.kind->parameter_names[i];
        if (here.searches() && here.is_curve_axis(i)) {
            if (old_values != values && (old_values.size() > 1 || values.size() > 1)) {
                found.push_back(name + ", which bounds the search, has other values there");
            }
            continue;
        }
        const std::set<double> kept(values.begin(), values.end());
        std::vector<double> dropped;
        std::copy_if(old_values.begin(), old_values.end(), std::back_inserter(dropped),
                     [&](double value) { return !kept.contains(value); });
        if (!dropped.empty()) {
            found.push_back(fmt::format(
                "{} has {} there, which is not among the values here ({}); list the old values too",
                name, excerpt(fmt::format("{}", fmt::join(dropped, ", "))),
                excerpt(fmt::format("{}", fmt::join(values, ", ")))));
        }
    }
    return found;
}

void require_todays_streams(const std::filesystem::path& path, const Header& header,
                            const Settings& stored) {
    const auto require = [&](std::int64_t there, std::int64_t here) {
        if (there != here) {
            throw InputError(
                fmt::format("'{}' was made with random stream version {}, and this rpswave has "
                            "version {}. It can be read; to continue it use the rpswave that made "
                            "it, or choose another output",
                            path.string(), there, here));
        }
    };
    for (const auto& [owner, plan] : stored.plans) {
        require(plan.stream_version, plan.engine->stream_version);
    }
    require(header.stream, header_for(stored).stream);
}

std::string plan_text(const PointPlan& plan) {
    constexpr std::array ties{"no", "bounded", "unbounded", "measured"};
    return fmt::format("packs of {} with {} ties and stream version {}", plan.width,
                       ties.at(static_cast<std::size_t>(plan.ties)), plan.stream_version);
}

/// The realisations that the settings keep if they ask for fewer: those that every point has.
/// A shard holds only some of each count, so it must go by the counts that it was given.
std::uint32_t realisations_kept(const Settings& settings, const SavedWork& saved,
                                std::span<const Header> headers) {
    std::uint32_t kept = settings.realisations;
    if (settings.shard.count == 1) {
        std::uint32_t least = std::numeric_limits<std::uint32_t>::max();
        for (const Point& point : settings.points()) {
            least = std::min(least, saved.at(point).done.extent());
        }
        return std::max(kept, least);
    }
    Settings earlier = settings;
    for (const Header& header : headers) {
        earlier.realisations = header.settings().realisations;
        if (earlier.realisations > kept && RemainingWork(earlier, saved).meets_settings()) {
            kept = earlier.realisations;
        }
    }
    return kept;
}

void keep_realisations(Settings& settings, const SavedWork& saved,
                       std::span<const Header> headers) {
    const std::uint32_t asked = settings.realisations;
    settings.realisations = realisations_kept(settings, saved, headers);
    const auto has_more = [&](const auto& item) {
        return item.second.done.extent() > settings.realisations;
    };
    if (std::ranges::any_of(saved.points(), has_more)) {
        fmt::print(stderr, "Some points have more than {} realisations, and keep them.\n",
                   settings.realisations);
    } else if (settings.realisations > asked) {
        fmt::print(stderr, "The file has more than {} realisations; keeping all {}.\n", asked,
                   settings.realisations);
    }
}

}  // namespace

void require_continuable(const std::filesystem::path& path, const Header& header,
                         const Settings& settings) {
    const Method& method = *settings.method;
    if (header.method != &method) {
        throw InputError(
            fmt::format("'{}' was made by `rpswave {}`, so `{}` cannot continue it; "
                        "choose another output",
                        path.string(), header.method->name, method.name));
    }
    Settings stored = header.settings();
    stored.plans = settings.plans;
    require_todays_streams(path, header, stored);
    const bool searching = settings.searches();
    auto found =
        differences(stored, settings, {Role::fixed, searching ? Role::criterion : Role::fixed});
    if (stored.shown("model") == settings.shown("model")) {
        std::ranges::copy(plan_differences(stored, settings), std::back_inserter(found));
        std::ranges::copy(dropped_values(stored, settings), std::back_inserter(found));
    }
    if (searching && settings.shard.count > 1 && found.empty() &&
        stored.curves() != settings.curves()) {
        found.emplace_back("more curves would move some to other shards; merge first, then extend");
    }
    if (!found.empty()) {
        throw InputError(
            fmt::format("'{}' holds work with other settings:\n  {}\nUse its settings, or choose "
                        "another output",
                        path.string(), fmt::join(found, "\n  ")));
    }
}

std::vector<std::string> differences(const Settings& there, const Settings& here,
                                     const std::vector<Role>& roles) {
    if (const ModelNaming& one = there.kind->naming, &other = here.kind->naming;
        one.lines != other.lines) {
        return {fmt::format("the model has {} there and {} here", first_difference(one, other),
                            first_difference(other, one))};
    }
    // A length that only follows the cells is not a difference of its own.
    const auto unit_spacing = [](const Settings& s) {
        return s.length == static_cast<double>(s.lattice.side);
    };
    const auto shown = [](const std::string& text) {
        return text.empty() ? "the default" : excerpt(text);
    };
    const bool both_smooth =
        there.observation->measures("spirals") && here.observation->measures("spirals");
    std::vector<std::string> found;
    for (const Key& key : here.kind->keys) {
        if (std::find(roles.begin(), roles.end(), key.role) != roles.end() &&
            key.show(there) != key.show(here) && key.name != "engine" &&
            (key.name != "smoothing" || both_smooth) &&
            !(key.name == "length" && unit_spacing(there) && unit_spacing(here))) {
            found.push_back(fmt::format("{} is {} there and {} here", spelt_name(key.name),
                                        shown(key.show(there)), shown(key.show(here))));
        }
    }
    return found;
}

bool is_same_ensemble(Settings there, const Settings& here) {
    there.shard = here.shard;
    return there.method == here.method && differences(there, here, {Role::fixed}).empty();
}

std::vector<std::string> plan_differences(const Settings& there, const Settings& here) {
    for (const Point& owner : there.plan_owners()) {
        const PointPlan before = there.plan_at(owner);
        const PointPlan now = here.plan_at(owner);
        if (now == before) {
            continue;
        }
        const std::string where = ", at " + there.label(owner, there.searches());
        if (now.engine == before.engine) {
            return {fmt::format("the engine {} runs {} there and {} here{}", now.engine->name,
                                plan_text(before), plan_text(now), where)};
        }
        return {fmt::format("engine is {} there and {} here{}", before.engine->name,
                            now.engine->name,
                            there.engine != nullptr && here.engine != nullptr ? "" : where)};
    }
    return {};
}

bool continue_saved_work(LockedOutput& locked_output, Settings& settings,
                         const std::filesystem::path& source) {
    const auto files = locked_output.load();
    if (!files.empty()) {
        settings.plans = locked_output.saved().settings(files.back().second).plans;
    }
    if (settings.engine == nullptr && !files.empty()) {
        settings.engine = files.back().second.settings().engine;
        check_limits(settings);
    }
    for (const auto& [path, header] : files) {
        // A file keeps the observables that it has.
        if (const Settings stored = header.settings();
            stored.shown("model") == settings.shown("model")) {
            settings.observe_also(stored);
        }
    }
    std::vector<Header> headers(files.size());
    std::ranges::transform(files, headers.begin(), [](const auto& file) { return file.second; });
    keep_implied_keys(headers, settings);
    for (const auto& [path, header] : files) {
        require_continuable(path, header, settings);
    }
    if (settings.searches()) {
        for (const auto& [path, header] : files) {
            const SearchGoal stored = header.settings().goal;
            settings.goal = {std::min(settings.goal.tolerance, stored.tolerance),
                             std::max(settings.goal.budget, stored.budget)};
        }
    }
    settle_plans_for(locked_output.paths().result, source, settings);
    if (!settings.searches()) {
        keep_realisations(settings, locked_output.saved(), headers);
    }
    return files.size() == 1 && files[0].first == locked_output.paths().result &&
           is_current(open_ours(files[0].first)) &&
           files[0].second.config == format_config(settings);
}

}  // namespace rpswave
