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

/// An engine that makes no idle attempts is limited only by the real events.
void check_steps(const Settings& settings, const Point& point, const System& system) {
    constexpr double most_steps = 1e16;
    const char* remedy = "check the rates and length, or lower the capacity, cells or times";
    const double exposure = system.slots() * settings.sampling.end_time();
    const double attempts = attempt_rate(system) * exposure;
    if (attempts <= most_steps) {
        return;
    }
    if (settings.plan_at(point).engine->effort(system, 0) == 0) {
        require_at_most(settings.kind->checks->outlook(settings, point).event_rate * exposure,
                        most_steps, "the number of events in one realisation", remedy);
    } else {
        require_at_most(attempts, most_steps, "the number of attempts in one realisation", remedy);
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

void check_observables(const Settings& settings) {
    for (const ObservableType& type : settings.observation->observables) {
        const std::string refusal = type.refusal != nullptr
                                        ? type.refusal(settings.species().size(), settings.lattice)
                                        : "";
        if (!refusal.empty()) {
            throw InputError(fmt::format("the observable {} {}", type.name, refusal));
        }
    }
}

void check_limits(const Settings& settings) {
    check_observables(settings);
    const double points = settings.point_count();
    require_at_most(points, most_points, "the number of points", "sweep fewer values");
    require_at_most(points * settings.realisations, 1e10, "points x realisations",
                    "split the sweep into several files");
    require_at_most(held_values(settings) / static_cast<double>(settings.species().size()), 0x1p32,
                    "all cells x samples", "use fewer cells or samples");
    // A user's formulas may be largest, or make no sense, anywhere in a sweep.
    for (const Point& point : settings.kind->model.rates_only_rise && !settings.placer
                                  ? std::vector{dearest_point(settings)}
                                  : settings.points()) {
        const System system = settings.system_at(point);
        if (const std::string refusal =
                settings.engine != nullptr ? settings.engine->refusal(system) : "";
            !refusal.empty()) {
            throw InputError(fmt::format("the engine {} {}; use engine = {}", settings.engine->name,
                                         refusal, engine_types().front().name));
        }
        if (settings.method->measures && settings.method->stochastic) {
            check_steps(settings, point, system);
        }
    }
    require_at_most(result_bytes(settings, points), 1e14, "the file's size in bytes",
                    "use fewer points, samples or trajectories");
}

}  // namespace rpswave
