#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "rpswave/analysis/advice.hpp"
#include "rpswave/analysis/report.hpp"
#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/given_settings.hpp"
#include "rpswave/cli/launch.hpp"
#include "rpswave/config/limits.hpp"
#include "rpswave/config/point_plan.hpp"
#include "rpswave/config/start_advice.hpp"
#include "rpswave/platform/machine.hpp"
#include "rpswave/schedule/calibration.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/schedule/forecast.hpp"
#include "rpswave/schedule/hints.hpp"
#include "rpswave/store/open_result.hpp"
#include "rpswave/store/resume_rules.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

/// The resident size of the program with its libraries, and what it takes to start and end.
constexpr double program_bytes = 30e6;
constexpr double start_seconds = 0.5;
constexpr double written_bytes_per_second = 100e6;
/// Many queues allow no longer a job.
constexpr double usual_queue_seconds = 24 * 3600;

/// Narrower packs can keep more ranks busy, and wider ones are faster on each.
std::string other_engine_hint(const Settings& settings, const Forecast& forecast, double ranks) {
    std::string hint;
    constexpr double share_worth_a_hint = 0.7;
    double best = share_worth_a_hint * forecast.wall_seconds(ranks) - start_seconds;
    auto choices = with_narrower_engines(settings, settings.largest_of_each_engine().back());
    choices.push_back(with_engine(settings, nullptr));
    for (const Settings& other : choices) {
        // Timing an engine takes a second, so one that is clearly slower is passed over.
        if (other.engine_names("") == settings.engine_names("") ||
            Forecast(other, estimated_pack_seconds).wall_seconds(ranks) >
                2 * Forecast(settings, estimated_pack_seconds).wall_seconds(ranks)) {
            continue;
        }
        if (const double seconds = Forecast(other, pack_seconds).wall_seconds(ranks);
            seconds < best) {
            best = seconds;
            hint = fmt::format(
                "On {}, a new file with --engine {} would finish sooner: in {} against {}.\n",
                counted(ranks, "rank"), other.shown("engine"), format_duration(seconds),
                format_duration(forecast.wall_seconds(ranks)));
        }
    }
    return hint;
}

const Method& planned_method(const Arguments& arguments) {
    if (arguments.has("search") && arguments.has("sweep")) {
        throw InputError("--search plans for a search, and --sweep for run; give one of them");
    }
    const Method& of_config = arguments.has("sweep") ? sweep_method : method_of_config(arguments);
    if (!arguments.has("search") || of_config.search != nullptr) {
        return of_config;
    }
    return *search_methods().front();
}

/// Those of a result that these settings would extend.
Plans plans_to_keep(const Arguments& arguments, const Settings& settings) {
    if (arguments.files.empty() || !is_output(arguments.files[0])) {
        return {};
    }
    const OutputPaths paths(arguments.files[0]);
    const Header header = latest_header(arguments.files[0]);
    const bool is_copy = paths.checkpoints().empty() && !open_ours(paths.result).has("resume");
    if (is_copy || header.method != settings.method ||
        !differences(header.settings(), settings, {Role::fixed}).empty()) {
        return {};
    }
    SavedWork saved;
    paths.read_into(saved);
    return saved.settings(header).plans;
}

void print_parameters(const Settings& settings) {
    const char* title = "Parameters";
    for (const Key& key : settings.kind->keys) {
        if (key.role == Role::swept || key.name.starts_with(parameter_mark)) {
            fmt::print("{:<18}{} = {}\n", std::exchange(title, ""), spelt_name(key.name),
                       excerpt(key.show(settings)));
        }
    }
}

/// The densities as they are after any rounding.
void print_placements(const Settings& settings, const System& system) {
    const char* title = "Placed in that";
    const std::size_t side = system.lattice.side;
    const double spacing = settings.length / static_cast<double>(side);
    for (const Placement& placement : system.placements) {
        std::set<std::size_t> columns;
        std::set<std::size_t> rows;
        double cells = 0;
        for (std::size_t cell = 0; cell < system.lattice.cells(); ++cell) {
            if (placement.covers(system.lattice, cell)) {
                ++cells;
                columns.insert(cell % side);
                rows.insert(cell / side);
            }
        }
        const auto extent = [&](const std::set<std::size_t>& places) {
            const double first = spacing * static_cast<double>(*places.begin());
            return places.size() == 1
                       ? fmt::format("{:g}", first)
                       : fmt::format("{:g} to {:g}", first,
                                     spacing * static_cast<double>(*places.rbegin()));
        };
        fmt::print("{:<18}{} {} in {}{}, at x = {}{}\n", std::exchange(title, ""), placement.count,
                   settings.species()[placement.species], cells > 1 ? "each of " : "",
                   counted(cells, "cell"), extent(columns),
                   system.lattice.dimensions == 2 ? " and y = " + extent(rows) : "");
    }
}

void print_start(const Settings& settings) {
    const auto points = settings.points();
    const auto densities = settings.start.mean_densities(settings.system_at(points.front()));
    std::vector<std::string> parts;
    for (const std::string& name : settings.species()) {
        parts.push_back(fmt::format("{} = {:.6g}", name, densities[parts.size()]));
    }
    const double left = 1 - std::reduce(densities.begin(), densities.end());
    fmt::print(
        "{:<18}{}: {}, and {:.6g} empty{}\n", "Start",
        settings.start.kind == Start::Kind::given ? "given, on average" : settings.shown("start"),
        fmt::join(parts, ", "), left < 1e-14 ? 0 : left,
        points.size() > 1 ? ", at the first point" : "");
    print_placements(settings, settings.system_at(points.front()));
}

void print_plan(Arguments arguments) {
    arguments.method = &planned_method(arguments);
    Settings settings = settings_of(arguments);
    settings.plans = plans_to_keep(arguments, settings);
    settings.settle_plans();
    const auto given_ranks = number_option(arguments, "ranks", {1, 1e7, true});
    const bool searching = settings.searches();
    const Forecast forecast(settings, pack_seconds);
    const auto& points = forecast.points();
    const double file_points = expected_points(settings);
    const double memory = program_bytes + working_bytes(settings, file_points);
    const double file = result_bytes(settings, file_points);

    const double core_seconds = forecast.core_seconds();
    const double ranks =
        forecast.busy_ranks(given_ranks.value_or(std::max(1.0, std::ceil(core_seconds / 3600))));
    // The file is written twice: in pieces, and then whole.
    const double wall =
        forecast.wall_seconds(ranks) + start_seconds + 2 * file / written_bytes_per_second;

    fmt::print("{}{}", settings.kind->naming.explanation, settings.description());
    print_parameters(settings);
    print_start(settings);
    fmt::print("{:<18}{}{}\n", "Command", settings.method->name,
               searching                                 ? "; --sweep plans a run instead"
               : settings.observation->curves != nullptr ? "; --search plans a search instead"
                                                         : "");
    fmt::print("{:<18}{}{:.0f}, on {}, with the engine {}\n", "Realisations",
               searching ? "about " : "", forecast.realisations(),
               counted(points.size(), searching ? "curve" : "point"),
               settings.engine_names(" or "));
    fmt::print("{:<18}{:.3g} ({} on one core of this machine)\n", "Core-hours", core_seconds / 3600,
               format_duration(core_seconds));
    fmt::print("{:<18}{} of that\n", "Theory", format_duration(forecast.theory_seconds()));
    fmt::print("{:<18}{} on {}\n", "Time", format_duration(wall), counted(ranks, "rank"));
    fmt::print("{:<18}{}\n", "Memory per rank", format_bytes(memory));
    fmt::print("{:<18}{}, and up to {} on disk while the job runs\n", "File size",
               format_bytes(file), format_bytes(peak_disk_bytes(settings, file_points, ranks)));
    const double asked_seconds = 60 * std::ceil(1.5 * wall / 60 + 3);
    fmt::print(
        "\nWith half as much again to spare:\n#SBATCH --ntasks={:.0f}\n#SBATCH --time={}\n"
        "#SBATCH --mem-per-cpu={:.0f}M\n#SBATCH --signal=B:USR1@60\n",
        ranks, format_slurm_time(asked_seconds), std::ceil(1.5 * memory / 1e8) * 100);
    if (asked_seconds > usual_queue_seconds) {
        fmt::print(
            "\nThat is more than a day. If your queue allows less, submit jobs/requeue.sbatch with "
            "the\nlongest --time that it does allow: the job then requeues itself until it is "
            "done.\n");
    }
    std::fflush(stdout);
    fmt::print(stderr, "{}{}", idle_ranks_hint(forecast, given_ranks.value_or(ranks)),
               other_engine_hint(settings, forecast, given_ranks.value_or(ranks)));

    for (const auto& list : {settings.kind->checks->advise(settings, {}), start_advice(settings),
                             sampling_advice(settings, points)}) {
        std::ranges::for_each(list, [](const Advice& advice) { print_warning(advice.text); });
    }
    if (memory > memory_per_rank(1)) {
        print_warning("this machine has too little memory for even one rank");
    }
}

}  // namespace

ExitStatus plan_command(const Arguments& arguments) {
    const auto parts = split_by_cells(arguments);
    for (const Arguments& part : parts) {
        if (parts.size() > 1) {
            fmt::print("{}For cells = {}:\n", &part == parts.data() ? "" : "\n",
                       part.settings.at("cells").text);
        }
        print_plan(part);
    }
    if (parts.size() > 1) {
        fmt::print("\nOne job runs these in turn, so it needs the sum of their times.\n");
    }
    return done;
}

}  // namespace rpswave
