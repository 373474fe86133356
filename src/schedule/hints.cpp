#include "rpswave/schedule/hints.hpp"

#include "rpswave/config/limits.hpp"
#include "rpswave/config/point_plan.hpp"
#include "rpswave/engine/circuit/circuit.hpp"
#include "rpswave/schedule/calibration.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {
namespace {

/// Below this the costs are too rough to promise a gain.
constexpr double least_gain = 1.5;

/// By the efforts alone, since a job that is starting has no time to spare for timing engines.
std::string narrower_engine_hint(const Settings& settings, const Point& point, double ranks) {
    const auto wall_seconds = [&](const Settings& of) {
        return Forecast(of, estimated_pack_seconds).wall_seconds(ranks);
    };
    const double seconds = wall_seconds(settings);
    // Nobody would start again to save less.
    constexpr double least_seconds_saved = 1;
    double best = std::min(seconds / least_gain, seconds - least_seconds_saved);
    std::string hint;
    for (const Settings& other : with_narrower_engines(settings, point)) {
        if (const double sooner = wall_seconds(other); sooner < best) {
            best = sooner;
            hint = fmt::format(
                "On these ranks, a new file with --engine {} would finish roughly {:g} times as "
                "soon.\n",
                other.engine->name, round_to_digits(seconds / sooner, 1));
        }
    }
    return hint;
}

}  // namespace

Settings with_engine(Settings settings, const EngineType* engine) {
    settings.engine = engine;
    settings.width = 0;
    settings.plans.clear();
    return settings;
}

std::vector<Settings> with_narrower_engines(const Settings& settings, const Point& point) {
    const PointPlan plan = settings.plan_at(point);
    const System dearest = settings.system_at(dearest_point(settings));
    std::vector<Settings> others;
    for (const EngineType& engine : engine_types()) {
        if (engine.width < plan.width && engine.refusal(dearest).empty()) {
            others.push_back(with_engine(settings, &engine));
        }
    }
    return others;
}

std::string speed_hints(const Settings& settings, const Point& point, double packs, double ranks) {
    std::string hints;
    // With fewer packs to a rank, wider ones would leave ranks idle.
    constexpr double least_packs_per_rank = 8;
    const PointPlan plan = settings.plan_at(point);
    const std::uint32_t width = plan.width;
    const auto cost = [&](const PointPlan& of) { return realisation_cost(of, settings, point); };
    const double gain = packs >= ranks * least_packs_per_rank
                            ? cost(plan) / cost(cheapest_plan(settings, point))
                            : 1;
    if (gain >= least_gain) {
        hints += fmt::format(
            "For a new file, --engine auto would be roughly {:g} times as fast for the same "
            "errors.\n",
            round_to_digits(gain, 1));
    }
    if (packs > 0 && plan.engine->is_wide && !can_generate_loops()) {
        hints += fmt::format(
            "The loop of {} is interpreted, which is several times slower. Machine code needs "
            "AVX2, a build with Xbyak, and a system that allows executable memory.\n",
            plan.engine->name);
    }
    if (packs > 0 && packs < ranks) {
        hints += fmt::format(
            "There {} only {} for {}, so some ranks will be idle.\n", packs == 1 ? "is" : "are",
            width > 1 ? fmt::format("{} of {} realisations", counted(packs, "pack"), width)
                      : counted(packs, "realisation"),
            counted(ranks, "rank"));
        hints += narrower_engine_hint(settings, point, ranks);
    }
    return hints;
}

std::string idle_ranks_hint(const Forecast& forecast, double ranks) {
    if (forecast.efficiency(ranks) >= 0.5) {
        return {};
    }
    const double busy = forecast.busy_ranks(ranks);
    return fmt::format(
        "{} would have work for only {:.2g}% of the time; {:.0f} would have it for {:.0f}%.\n",
        counted(ranks, "rank"), 100 * forecast.efficiency(ranks), busy,
        100 * forecast.efficiency(busy));
}

}  // namespace rpswave
