#include "rpswave/schedule/calibration.hpp"

#include <map>

#include "rpswave/analysis/summary.hpp"
#include "rpswave/schedule/cost.hpp"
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
    const System system = settings.system_at(point);
    const StreamKey key = stream_key(system, settings.seed, 0);
    auto state = settings.start.state(system, key);
    const auto engine = make_engine(settings.engine, system);
    engine->restart(key, state);

    // One interval with its snapshot, or as much of it as takes about ten milliseconds.
    Settings trial = settings;
    trial.sampling = {.burn_in = settings.sampling.interval, .samples = 1};
    trial.sampling.burn_in *=
        std::min(1.0, effort_per_second / 100 / simulation_effort(trial, point));
    const double per_step = time_of(seconds, [&] {
        std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();
        engine->begin_span(trial.sampling.burn_in);
        engine->advance(unlimited);
        engine->snapshot(state);
    });
    return per_step / simulation_effort(trial, point);
}

double analysis_seconds(const Settings& settings, const Point& point) {
    constexpr double most_values = 1e7;
    Settings trial = settings;
    while (trial.sampling.samples > 1 && record_values(trial) > most_values) {
        trial.sampling.samples /= 2;
    }
    std::vector<Count> record(static_cast<std::size_t>(record_values(trial)));
    Stream noise({}, StreamId::start);
    std::generate(record.begin(), record.end(), [&] { return static_cast<Count>(noise() % 2); });
    Observer observer(trial.system_at(point), trial.sampling);
    Tally tally(trial, point);
    return time_of(0.15, [&] { tally.add(observer.observe<Count>(record), 0); }) *
           record_values(settings) / record_values(trial);
}

}  // namespace

std::vector<double> realisation_seconds(const Settings& settings,
                                        const std::vector<Point>& points) {
    // The cost of an attempt depends on the capacity, through the cache, and hardly on the rates.
    const auto size_class = [](const Point& point) {
        return std::ilogb(point[Parameter::capacity]);
    };
    std::map<int, Point> samples;
    for (const Point& point : points) {
        samples.emplace(size_class(point), point);
    }
    std::map<int, double> per_effort;
    for (const auto& [size, point] : samples) {
        per_effort[size] =
            engine_seconds_per_effort(settings, point, 0.6 / static_cast<double>(samples.size()));
    }
    const double analysis = analysis_seconds(settings, points.front());
    std::vector<double> seconds;
    seconds.reserve(points.size());
    for (const Point& point : points) {
        seconds.push_back(simulation_effort(settings, point) * per_effort[size_class(point)] +
                          analysis);
    }
    return seconds;
}

}  // namespace rpswave
