#include "rpswave/config/limits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "rpswave/config/sizes.hpp"
#include "rpswave/engine/attempt_kinds.hpp"

namespace rpswave {
namespace {

void require_at_most(double value, double limit, const char* what, const char* remedy) {
    if (!(value <= limit)) {
        throw InputError(
            fmt::format("{} is {:.4g}, over the limit of {:.4g}; {}", what, value, limit, remedy));
    }
}

}  // namespace

Point dearest_point(const Settings& settings) {
    const auto total_rate = [&](const Point& point) {
        double sum = 0;
        for (const Reaction& reaction : settings.system_at(point).reactions) {
            sum += reaction.rate;
        }
        return sum;
    };
    Point point;
    for (const auto& values : settings.swept) {
        point.values.push_back(std::ranges::max(values));
    }
    // A rate may also fall as a parameter grows.
    for (std::size_t place = 0; place + 1 < settings.swept.size(); ++place) {
        const Point other = point.with(place, std::ranges::min(settings.swept[place]));
        point = other != point && total_rate(other) > total_rate(point) ? other : point;
    }
    return point;
}

void check_limits(const Settings& settings) {
    const double points = settings.point_count();
    require_at_most(points, most_points, "the number of points", "sweep fewer values");
    require_at_most(points * settings.realisations, 1e10, "points x realisations",
                    "split the sweep into several files");
    require_at_most(held_values(settings) / static_cast<double>(settings.species().size()), 0x1p32,
                    "all cells x samples", "use fewer cells or samples");
    // A user's formulas may be largest, or make no sense, anywhere in a sweep.
    for (const Point& point : settings.kind->model.rates_only_rise
                                  ? std::vector{dearest_point(settings)}
                                  : settings.points()) {
        const System system = settings.system_at(point);
        if (const std::string refusal =
                settings.engine != nullptr ? settings.engine->refusal(system) : "";
            !refusal.empty()) {
            throw InputError(fmt::format("the engine {} {}; use engine = {}", settings.engine->name,
                                         refusal, engine_types().front().name));
        }
        require_at_most(attempt_rate(system) * system.slots() * settings.sampling.end_time(), 1e16,
                        "the number of attempts in one realisation",
                        "check the rates and length, or lower the capacity, cells or times");
    }
    require_at_most(result_bytes(settings, points), 1e14, "the file's size in bytes",
                    "use fewer points, samples or trajectories");
}

}  // namespace rpswave
