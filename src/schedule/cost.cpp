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

/// Its snapshot, its record with the copy in a pause, and its digest.
double narrow_lane_bytes(const Settings& settings, const PointPlan& plan, const Point& point) {
    const auto bytes = static_cast<double>(count_bytes(point.capacity()));
    const double saved_bytes = std::max({bytes, 2.0, 4.0 / plan.width});
    return 12 * static_cast<double>(settings.system_at(point).state_size()) +
           (bytes + saved_bytes) * held_values(settings) + digest_bytes(settings, point);
}

/// A pause copies all that the lane holds.
double wide_lane_bytes(const Settings& settings, const PointPlan& plan, const Point& point) {
    return 2 * lane_bytes(settings, plan, point);
}

}  // namespace

double simulation_effort(const Settings& settings, const Point& point) {
    const System system = settings.system_at(point);
    const double event_rate = settings.kind->checks->outlook(settings, point).event_rate;
    const PointPlan plan = settings.plan_at(point);
    return plan.engine->effort(system, event_rate) * system.slots() * settings.sampling.end_time() +
           sampling_effort(settings, plan, system) + record_values(settings);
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
        points += settings.search()->points_per_stage() *
                  static_cast<double>(settings.search()->expected_stages(settings, curve).size());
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
        const double lanes = plan.engine->is_wide ? wide_lane_bytes(settings, plan, point)
                                                  : narrow_lane_bytes(settings, plan, point);
        const System system = settings.system_at(point);
        // A pause copies the slots. A pack has sums of its own until it ends.
        engine =
            std::max(engine, plan.engine->cell_bytes * cells +
                                 2 * plan.engine->slot_bytes(system) * system.slots() +
                                 plan.width * lanes + (plan.width > 1 ? sums_bytes(settings) : 0));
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
