#include "rpswave/schedule/hints.hpp"

#include "rpswave/config/point_plan.hpp"
#include "rpswave/schedule/cost.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {

std::string speed_hints(const Settings& settings, const Point& point, double packs, double ranks) {
    std::string hints;
    // Below this the costs are too rough to promise a gain.
    constexpr double least_gain = 1.5;
    // With fewer packs to a rank, wider ones would leave ranks idle.
    constexpr double least_packs_per_rank = 8;
    const PointPlan plan = settings.plan_at(point);
    const std::uint32_t width = plan.width;
    const auto cost = [&](const PointPlan& of) {
        return realisation_cost(of, settings, point, analysis_effort(settings));
    };
    if (const double gain = cost(plan) / cost(cheapest_plan(settings, point));
        gain >= least_gain && packs >= ranks * least_packs_per_rank) {
        hints += fmt::format(
            "For a new file, --engine auto would be roughly {:g} times as fast for the same "
            "errors.\n",
            round_to_digits(gain, 1));
    }
    if (packs > 0 && packs < ranks) {
        hints += fmt::format(
            "There {} only {} for {}, so some ranks will be idle.\n", packs == 1 ? "is" : "are",
            width > 1 ? fmt::format("{} of {} realisations", counted(packs, "pack"), width)
                      : counted(packs, "realisation"),
            counted(ranks, "rank"));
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
