#include "rpswave/schedule/cost.hpp"

#include "rpswave/config/limits.hpp"
#include "rpswave/config/search.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {
namespace {

/// What a lane keeps in place of a record, and its copy in a pause.
double digest_bytes(const Settings& settings, const Point& point) {
    const Observables observables(settings.observation->observables,
                                  settings.measurement_at(point));
    return settings.observation->needs_record()
               ? 0
               : 2.0 * sizeof(double) * static_cast<double>(observables.digest_size());
}

}  // namespace

double simulation_effort(const Settings& settings, const Point& point) {
    const System system = settings.system_at(point);
    const double event_rate = settings.kind->checks->outlook(settings, point).event_rate;
    return settings.plan_at(point).engine->effort(system, event_rate) * system.slots() *
               settings.sampling.end_time() +
           record_values(settings);
}

double analysis_effort(const Settings& settings) {
    return 2000 + 100 * static_cast<double>(settings.sampling.samples) +
           2 * record_values(settings);
}

double theory_seconds(const Settings& settings, const Point& point) {
    double effort = 0;
    for (const Theory& theory : settings.observation->theories) {
        effort += theory.effort(settings.measurement_at(point));
    }
    return effort / effort_per_second;
}

double expected_points(const Settings& settings) {
    if (!settings.searches()) {
        return settings.point_count();
    }
    double points = 0;
    for (const Point& curve : settings.curves()) {
        points +=
            2 * static_cast<double>(settings.search()->expected_stages(settings, curve).size());
    }
    return points;
}

double working_bytes(const Settings& settings, double points) {
    const double record = record_values(settings) * sizeof(Count);
    const auto species = static_cast<double>(settings.species().size());
    const auto cells = static_cast<double>(settings.lattice.cells());
    const double transforms = (settings.observation->needs_record() ? record * 2 / species : 0) +
                              species * spectrum_bins(settings) * 8 +
                              400 * static_cast<double>(settings.sampling.samples) +
                              (450 + 64 * species) * cells;
    double engine = 0;
    for (const Point& point : settings.largest_of_each_engine()) {
        const PointPlan plan = settings.plan_at(point);
        const double pack_count_bytes =
            static_cast<double>(plan.width * count_bytes(point.capacity()));
        // A pause copies the slots and the record. A pack has sums of its own until it ends.
        const double saved_count_bytes = std::max({pack_count_bytes, 2.0 * plan.width, 4.0});
        engine = std::max(
            engine, (plan.engine->cell_bytes + 2 * plan.engine->slot_bytes * point.capacity() +
                     12 * species * plan.width) *
                            cells +
                        (pack_count_bytes + saved_count_bytes) * held_values(settings) +
                        digest_bytes(settings, point) * plan.width +
                        (plan.width > 1 ? sums_bytes(settings) : 0));
    }
    const double per_point = sums_bytes(settings) + kept_record_bytes(settings);
    const double full = std::max(held_bytes_target, 2 * sums_bytes(settings));
    const double last = sums_bytes(settings) + (settings.trajectories > 0 ? record : 0);
    const double held = std::min(points * per_point, full + last);
    // A checkpoint adds a point's encoded sums.
    const double saving = 0.5 * sums_bytes(settings);
    const double index = 4000 * points + points * settings.realisations / 4;
    return transforms + engine + held + saving + index;
}

}  // namespace rpswave
