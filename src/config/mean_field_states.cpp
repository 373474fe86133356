#include "rpswave/config/mean_field_states.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "rpswave/theory/other_states.hpp"

namespace rpswave {

SteadyState steady_state_at(const Settings& settings, const Point& point) {
    const System system = settings.system_at(point);
    return steady_state(system, settings.start.mean_densities(system),
                        settings.sampling.end_time());
}

std::vector<Point> some_points(const Settings& settings) {
    constexpr std::size_t most = 8;
    const std::vector<Point> all = settings.points();
    const std::size_t count = std::min(most, all.size());
    std::vector<Point> some(count);
    for (std::size_t i = 0; i < count; ++i) {
        some[i] = all[i * (all.size() - 1) / std::max<std::size_t>(1, count - 1)];
    }
    return some;
}

std::vector<Advice> second_state_advice(const Settings& settings) {
    if (!settings.observation->needs_steady_state() &&
        !settings.observation->measures("distribution")) {
        return {};
    }
    for (const Point& point : some_points(settings)) {
        const SteadyState state = steady_state_at(settings, point);
        const auto other = state_within_reach(settings.system_at(point), state);
        if (!other.empty()) {
            return {{"second state",
                     fmt::format("at {}, noise could take the densities from {:.3g} to a second "
                                 "stable state, at "
                                 "{:.3g}. The theory is that of the first. The averages are "
                                 "stationary only if the burn-in has many switches; to check that, "
                                 "run again from the second state",
                                 settings.label(point), fmt::join(state.densities, ", "),
                                 fmt::join(other, ", "))}};
        }
    }
    return {};
}

}  // namespace rpswave
