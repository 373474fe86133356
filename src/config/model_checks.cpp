#include "rpswave/config/model_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "rpswave/config/mean_field_states.hpp"
#include "rpswave/config/settings.hpp"
#include "rpswave/theory/general_theory.hpp"
#include "rpswave/theory/other_states.hpp"

namespace rpswave {
namespace {

bool cells_start_alike(const Settings& settings) {
    const auto& counts = settings.start.counts;
    return (!settings.placer || settings.lattice.side == 1) &&
           (counts.empty() || std::equal(counts.begin() + std::ssize(settings.species()),
                                         counts.end(), counts.begin()));
}

std::string uneven_start_line(const Settings& settings) {
    if (cells_start_alike(settings)) {
        return "";
    }
    for (const Point& point : some_points(settings)) {
        const System system = settings.system_at(point);
        if (cells_lead_elsewhere(system, steady_state_at(settings, point),
                                 settings.start.typical_state(system))) {
            return fmt::format(
                "At {}, theory cannot tell where the start leads: its cells head for different "
                "states. The command meanfield follows "
                "each cell.\n",
                settings.label(point));
        }
    }
    return "";
}

}  // namespace

Outlook ModelChecks::outlook(const Settings& settings, const Point& point) const {
    const SteadyState state = steady_state_at(settings, point);
    constexpr double few_individuals = 10;
    const double slots = point.capacity() * static_cast<double>(settings.lattice.cells());
    const bool holds = state.stability == Stability::holds;
    return {state.event_rate, state.variance,
            !holds || state.settling_time > settings.sampling.burn_in,
            holds && std::ranges::min(state.densities) * slots < few_individuals};
}

Band ModelChecks::peak_band(const Settings& settings, const Point& point) const {
    return general_peak_band(steady_state_at(settings, point), settings.sampling);
}

SamplingNeeds ModelChecks::needs(const Settings& settings, const Row& row) const {
    SamplingNeeds needs = general_needs(steady_state_at(settings, row.point()));
    // Moves alone keep independent slots independent, so a random start is already steady.
    const auto is_move = [](const Reaction& of) {
        return of.reach == Reach::edge && of.before[0] == of.after[1] &&
               of.before[1] == of.after[0];
    };
    if (settings.start.kind == Start::Kind::random && !settings.placer &&
        std::ranges::all_of(settings.system_at(row.point()).reactions, is_move)) {
        needs.relaxation = 0;
    }
    return needs;
}

Flags ModelChecks::flags(const Settings& settings, const Measurement& measurement,
                         const Row& /*row*/) const {
    if (!measurement.stochastic || !settings.observation->needs_steady_state()) {
        return 0;
    }
    // About a neutral point the densities wander, and domains grow, until noise has crossed the
    // whole lattice. That may be far too slow for a record to show.
    const SteadyState state = steady_state_at(settings, measurement.point);
    const double events_to_cross =
        measurement.system.capacity * square(static_cast<double>(settings.lattice.side));
    return flag_if(state.stability == Stability::neutral && state.event_rate > 0 &&
                       settings.sampling.burn_in * state.event_rate < events_to_cross,
                   drifting);
}

Settling ModelChecks::settling(const Settings& settings, const Point& point) const {
    const SteadyState state = steady_state_at(settings, point);
    // The mean of a pattern, or of cells that are out of step, may be far from the uniform path's
    // end although the lattice is steady.
    const bool mean_tells =
        cells_start_alike(settings) ||
        (state.comes_to_rest && state.stability != Stability::unstable_wavenumber);
    return mean_tells ? Settling{state.settling_time, state.freezes} : Settling{};
}

std::string ModelChecks::describe(const Settings& settings) const {
    std::map<Stability, std::vector<Point>> points;
    for (const Point& point : settings.points()) {
        points[steady_state_at(settings, point).stability].push_back(point);
    }
    points.erase(Stability::holds);
    std::string text = fmt::format("A model of {}.\n", fmt::join(settings.species(), ", "));
    for (const auto& [stability, where] : points) {
        text +=
            fmt::format("No theory at {}: {}.\n", settings.label_of_several(where),
                        general_theory().obstacles.at(static_cast<std::size_t>(stability)).meaning);
    }
    return text + uneven_start_line(settings);
}

}  // namespace rpswave
