#include "rpswave/schedule/calibration.hpp"

#include <map>

#include "rpswave/schedule/cost.hpp"
#include "rpswave/schedule/pack_run.hpp"
#include "rpswave/support/stopwatch.hpp"

namespace rpswave {
namespace {

/// The mean time of `step` over about `seconds`, after one call that warms the caches.
double time_of(double seconds, const std::function<void()>& step) {
    step();
    const Stopwatch watch;
    double calls = 0;
    for (; calls == 0 || watch.seconds() < seconds; ++calls) {
        step();
    }
    return watch.seconds() / calls;
}

double engine_seconds_per_effort(const Settings& settings, const Point& point, double seconds) {
    // A short record, which is made again whenever it ends. One sample might take no time at all.
    Settings brief = settings;
    Sampling& sampling = brief.sampling;
    sampling.samples = std::min<std::size_t>(
        sampling.samples, 2 + 300'000 / settings.lattice.cells() / settings.plan_at(point).width);
    sampling.burn_in *=
        static_cast<double>(sampling.samples) / static_cast<double>(settings.sampling.samples);
    PackRun run(brief, point);
    run.restart(0);
    // `advance` counts neither the start nor the samples.
    const auto uncounted = 100 + static_cast<std::int64_t>(sampling_effort(
                                     brief, brief.plan_at(point), brief.system_at(point)));
    constexpr auto slice = static_cast<std::int64_t>(effort_per_second / 100);
    double slices = 0;
    double spent = 0;
    const double slice_seconds = time_of(seconds, [&] {
        std::int64_t effort = slice;
        for (; effort > 0 && run.advance(effort); effort -= uncounted) {
            run.restart(0);
        }
        ++slices;
        spent += static_cast<double>(slice - effort);
    });
    return slice_seconds * slices / spent;
}

double analysis_seconds(const Settings& settings, const Point& point) {
    if (const PointPlan plan = settings.plan_at(point); takes_census(settings, plan)) {
        return analysis_effort(settings, plan) / effort_per_second;  // too little to time
    }
    constexpr double most_values = 1e7;
    Settings trial = settings;
    while (trial.sampling.samples > 1 && record_values(trial) > most_values) {
        trial.sampling.samples /= 2;
    }
    const Measurement measurement = trial.measurement_at(point);
    PackRecord record(measurement.system, 1, measurement.samples);
    std::vector<Count> counts(measurement.system.state_size());
    Stream noise({}, StreamId::start);
    const auto range = static_cast<std::uint64_t>(2 + std::sqrt(point.capacity()));
    for (std::size_t sample = 0; sample < in_whole_blocks(measurement.samples); ++sample) {
        std::ranges::generate(counts, [&] { return static_cast<Count>(noise() % range); });
        record.put(sample, counts);
    }
    Observables observables(trial.observation->observables, measurement);
    Tally tally(measurement.tie.lanes);
    PointSums sums;
    return time_of(0.15,
                   [&] {
                       tally.begin(0, settings.plan_at(point).width == 1 ? &sums : nullptr);
                       observables.measure(PackRecord::Lane(record, 0), 0, tally);
                   }) *
           record_values(settings) / record_values(trial);
}

/// With the point's engine and rates, on a lattice that any machine can hold. That is already too
/// large for the nearer caches, so the cost of an attempt is nearly that on the real one.
Settings on_bounded_lattice(Settings settings, const Point& point) {
    const PointPlan plan = settings.plan_at(point);
    settings.engine = plan.engine;
    settings.width = plan.engine->is_wide ? plan.width : 0;
    const double slot_bytes = plan.engine->slot_bytes(settings.system_at(point));
    constexpr double most_bytes = 64e6;
    const double most_cells = std::clamp(most_bytes / (1 + slot_bytes * point.capacity()), 1.0,
                                         0x1p21 / std::max(32U, plan.width));
    const auto most_side = static_cast<std::size_t>(
        settings.lattice.dimensions == 1 ? most_cells : std::sqrt(most_cells));
    if (settings.lattice.side > most_side) {
        settings.length *=
            static_cast<double>(most_side) / static_cast<double>(settings.lattice.side);
        settings.lattice.side = most_side;
        settings.start = {};
        settings.placer = nullptr;
    }
    return settings;
}

}  // namespace

std::vector<double> estimated_pack_seconds(const Settings& settings,
                                           const std::vector<Point>& points) {
    std::vector<double> seconds;
    seconds.reserve(points.size());
    for (const Point& point : points) {
        seconds.push_back(pack_effort(settings, point) / effort_per_second);
    }
    return seconds;
}

std::vector<double> pack_seconds(const Settings& settings, const std::vector<Point>& points) {
    // The cost of an attempt depends on the capacity, through the cache, and hardly on the rates.
    const auto class_of = [&](const Point& point) {
        return std::pair(settings.plan_at(point).engine, std::ilogb(point.capacity()));
    };
    std::map<std::pair<const EngineType*, int>, Point> samples;
    for (const Point& point : points) {
        samples.emplace(class_of(point), point);
    }
    std::map<std::pair<const EngineType*, int>, double> per_effort;
    std::map<const EngineType*, double> analysis;
    for (const auto& [kind, point] : samples) {
        const Settings bounded = on_bounded_lattice(settings, point);
        per_effort[kind] =
            engine_seconds_per_effort(bounded, point, 0.6 / static_cast<double>(samples.size()));
        if (!analysis.contains(kind.first)) {
            analysis[kind.first] =
                analysis_seconds(bounded, point) * record_values(settings) / record_values(bounded);
        }
    }
    std::vector<double> seconds;
    seconds.reserve(points.size());
    for (const Point& point : points) {
        const auto kind = class_of(point);
        seconds.push_back(simulation_effort(settings, point) * per_effort[kind] +
                          settings.plan_at(point).width * analysis[kind.first]);
    }
    return seconds;
}

}  // namespace rpswave
