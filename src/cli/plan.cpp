#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rpswave/analysis/advice.hpp"
#include "rpswave/analysis/crossing.hpp"
#include "rpswave/analysis/report.hpp"
#include "rpswave/analysis/search.hpp"
#include "rpswave/cli/arguments.hpp"
#include "rpswave/cli/launch.hpp"
#include "rpswave/platform/machine.hpp"
#include "rpswave/schedule/calibration.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/schedule/hints.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

/// The resident size of the program with its libraries, and what it takes to start and end.
constexpr double program_bytes = 30e6;
constexpr double start_seconds = 0.5;
constexpr double written_bytes_per_second = 100e6;

/// For a search, the analytical μ* of each curve stands for the points that it will try.
std::vector<Point> planned_points(const Settings& settings, bool searching) {
    if (!searching) {
        return settings.points();
    }
    std::vector<Point> points;
    for (const Point& curve : settings.curves()) {
        points.push_back(with_mu(curve, std::fmax(0, theory_curve(settings, curve).theory[0])));
    }
    return points;
}

}  // namespace

ExitStatus plan_command(const Arguments& arguments) {
    const Settings settings = settings_of(arguments);
    const auto given_ranks = number_option(arguments, "ranks", {1, 1e7, true});
    const bool searching = arguments.has("search");
    const auto points = planned_points(settings, searching);
    const double file_points = expected_points(settings, searching);
    const double memory = program_bytes + working_bytes(settings, file_points);
    const double file = result_bytes(settings, file_points);

    const auto seconds = pack_seconds(settings, points);
    double items = 0;
    double packs = 0;
    double core_seconds = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double realisations = searching ? expected_realisations(settings, curve_of(points[i]))
                                              : settings.realisations;
        const double its_packs =
            std::ceil(realisations / settings.engine->width) / settings.shard.count;
        items += realisations / settings.shard.count;
        packs += its_packs;
        core_seconds += its_packs * seconds[i];
    }
    // A search's first stages have two points on each curve.
    packs = searching ? std::min(packs, 2 * static_cast<double>(points.size()) *
                                            std::ceil(8.0 / settings.engine->width))
                      : std::ceil(packs);
    const double ranks =
        given_ranks.value_or(std::clamp(std::ceil(core_seconds / 3600), 1.0, packs));
    // The last pack runs alone, and the file is written twice: in pieces, and then whole.
    const double longest = *std::max_element(seconds.begin(), seconds.end());
    const double wall = std::max(longest, core_seconds / ranks + longest * (1 - 1 / ranks) / 2) +
                        start_seconds + 2 * file / written_bytes_per_second;

    fmt::print("{}", describe_model(settings, searching));
    fmt::print("{:<18}{}{:.0f}, on {}, with the engine {}\n", "Realisations",
               searching ? "about " : "", items,
               counted(points.size(), searching ? "curve" : "point"), settings.engine->name);
    fmt::print("{:<18}{:.3g} ({} on one core of this machine)\n", "Core-hours", core_seconds / 3600,
               format_duration(core_seconds));
    fmt::print("{:<18}{} on {}\n", "Time", format_duration(wall), counted(ranks, "rank"));
    fmt::print("{:<18}{}\n", "Memory per rank", format_bytes(memory));
    fmt::print("{:<18}{}, and as much again while the job runs\n", "File size", format_bytes(file));
    fmt::print(
        "\nWith half as much again to spare:\n#SBATCH --ntasks={:.0f}\n#SBATCH --time={}\n"
        "#SBATCH --mem-per-cpu={:.0f}M\n#SBATCH --signal=B:USR1@60\n",
        ranks, format_slurm_time(60 * std::ceil(1.5 * wall / 60 + 3)),
        std::ceil(1.5 * memory / 1e8) * 100);
    std::fflush(stdout);
    fmt::print(stderr, "{}", speed_hints(settings, packs, ranks));

    for (const auto& advice : sampling_advice(settings, points)) {
        print_warning(advice.text);
    }
    if (memory > memory_per_rank(1)) {
        print_warning("this machine has too little memory for even one rank");
    }
    return done;
}

}  // namespace rpswave
