#include "rpswave/schedule/cost.hpp"

#include "rpswave/cyclic/search/search.hpp"
#include "rpswave/engine/attempt_kinds.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {
double simulation_effort(const Settings& settings, const Point& point) {
    const System system = settings.system_at(point);
    const double attempts = attempt_rate(system) * system.slots() * settings.sampling.end_time();
    return settings.engine->width * attempts * settings.engine->attempt_effort +
           record_values(settings);
}

double analysis_effort(const Settings& settings) {
    return 2000 + 200 * static_cast<double>(settings.sampling.samples) +
           4 * record_values(settings);
}

double theory_seconds(const Settings& settings, const Point& point) {
    double effort = 0;
    for (const Theory& theory : theories()) {
        effort += theory.effort(settings.measurement_at(point));
    }
    return effort / effort_per_second;
}

double expected_points(const Settings& settings, bool searching) {
    if (!searching) {
        return settings.point_count();
    }
    double points = 0;
    for (const Point& curve : settings.curves()) {
        points += 2 * static_cast<double>(expected_stages(settings, curve).size());
    }
    return points;
}

double working_bytes(const Settings& settings, double points) {
    const double record = record_values(settings) * sizeof(Count);
    const double transforms = record * 2 / 3 + species_count * spectrum_bins(settings) * 8 +
                              300 * static_cast<double>(settings.sampling.samples);
    const double engine =
        settings.engine->cell_bytes * static_cast<double>(settings.lattice.cells()) +
        settings.engine->record_bytes * record_values(settings);
    const double per_point = sums_bytes(settings) + kept_record_bytes(settings);
    const double full = std::max(held_bytes_target, 2 * sums_bytes(settings));
    const double last = sums_bytes(settings) + (settings.trajectories > 0 ? record : 0);
    const double held = std::min(points * per_point, full + last);
    // A checkpoint adds a point's encoded sums, and a copy of the realisation in progress.
    const double saving =
        0.5 * sums_bytes(settings) + settings.engine->record_bytes * record_values(settings);
    const double index = 4000 * points + points * settings.realisations / 4;
    return transforms + engine + held + saving + index;
}

}  // namespace rpswave
