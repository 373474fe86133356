#include "rpswave/schedule/hints.hpp"

#include "rpswave/config/auto_engine.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {

std::string speed_hints(const Settings& settings, const Point& point, double packs, double ranks) {
    std::string hints;
    const EngineType& fastest = fastest_engine(settings, point);
    const std::uint32_t width = settings.engine_at(point).width;
    if (fastest.width > width && packs >= ranks * 8) {
        hints += "For a new file, --engine auto would be several times faster.\n";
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
