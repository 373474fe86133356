#include "rpswave/schedule/hints.hpp"

#include "rpswave/config/auto_engine.hpp"
#include "rpswave/support/units.hpp"

namespace rpswave {

std::string speed_hints(const Settings& settings, double packs, double ranks) {
    std::string hints;
    const EngineType& fastest = fastest_engine(settings);
    if (fastest.width > settings.engine->width && packs >= ranks * 8) {
        hints += fmt::format("For a new file, --engine {} would be several times faster.\n",
                             fastest.name);
    }
    if (packs > 0 && packs < ranks) {
        hints += fmt::format(
            "There {} only {} for {}, so some ranks will be idle.\n", packs == 1 ? "is" : "are",
            settings.engine->width > 1 ? fmt::format("{} of {} realisations",
                                                     counted(packs, "pack"), settings.engine->width)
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
