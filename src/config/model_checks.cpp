#include "rpswave/config/model_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "rpswave/config/settings.hpp"
#include "rpswave/theory/general_theory.hpp"
#include "rpswave/theory/steady_state.hpp"

namespace rpswave {

Outlook ModelChecks::outlook(const Settings& settings, const Point& point) const {
    const SteadyState state = steady_state(settings.system_at(point));
    return {state.event_rate, state.variance, state.stability != Stability::holds};
}

Band ModelChecks::peak_band(const Settings& settings, const Point& point) const {
    return general_peak_band(settings.system_at(point), settings.sampling);
}

SamplingNeeds ModelChecks::needs(const Settings& settings, const Row& row) const {
    return general_needs(settings.system_at(row.point()));
}

std::string ModelChecks::describe(const Settings& settings) const {
    std::map<Stability, std::vector<Point>> points;
    for (const Point& point : settings.points()) {
        points[steady_state(settings.system_at(point)).stability].push_back(point);
    }
    points.erase(Stability::holds);
    std::string text = fmt::format("A model of {}.\n", fmt::join(settings.species(), ", "));
    for (const auto& [stability, where] : points) {
        text +=
            fmt::format("No theory at {}: {}.\n", settings.label_of_several(where),
                        general_theory().obstacles.at(static_cast<std::size_t>(stability)).meaning);
    }
    return text;
}

}  // namespace rpswave
