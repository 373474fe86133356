#include "rpswave/config/sizes.hpp"

#include <algorithm>

#include "rpswave/config/limits.hpp"
#include "rpswave/measure/distribution.hpp"
#include "rpswave/measure/periodogram.hpp"
#include "rpswave/stats/jackknife.hpp"
#include "rpswave/theory/theory.hpp"

namespace rpswave {
namespace {

/// How many exact sums a point has, per bin or otherwise.
double sum_count(const Settings& settings, bool per_bin) {
    const Measurement measurement = settings.measurement_at(dearest_point(settings));
    double count = 0;
    for (const Schema& schema :
         Observables(settings.observation->observables, measurement).schemas()) {
        count += schema.per_bin == per_bin ? static_cast<double>(schema.size()) : 0;
    }
    // Tied packs have a second set.
    return count * (measurement.tie.lanes > 1 ? 2 : 1);
}

/// The finished work of all points, as one checkpoint has it.
double saved_work_bytes(const Settings& settings, double points) {
    constexpr double encoded_sum_bytes = 10;  // on average

    const double groups = std::min(1.0, settings.realisations / double{jackknife_groups});
    // Most of a spectrum's remainders are zero.
    const double sums = sum_count(settings, true) * 2 / 3 + groups * sum_count(settings, false);
    const double done = settings.realisations / 8.0;
    return 1e5 + points * (sums * encoded_sum_bytes + done + kept_record_bytes(settings) + 1000);
}

/// The largest pack in progress, near its end: its slots, and its record or digests.
double paused_pack_bytes(const Settings& settings) {
    double most = 0;
    for (const Point& point : settings.largest_of_each_engine()) {
        const PointPlan plan = settings.plan_at(point);
        const Observables observables(settings.observation->observables,
                                      settings.measurement_at(point));
        const double digest = settings.observation->needs_record()
                                  ? 0
                                  : static_cast<double>(observables.digest_size());
        const bool narrow = plan.width > 1 && point.capacity() <= UINT16_MAX;
        const double lane = plan.engine->is_wide ? lane_bytes(settings, plan, point)
                                                 : held_values(settings) * (narrow ? 2 : 4) +
                                                       digest * sizeof(double);
        const System system = settings.system_at(point);
        most = std::max(most, plan.engine->slot_bytes(system) * system.slots() + plan.width * lane);
    }
    return most;
}

}  // namespace

double record_values(const Settings& settings) {
    return static_cast<double>(settings.lattice.cells()) *
           static_cast<double>(settings.sampling.samples) *
           static_cast<double>(settings.species().size());
}

double held_values(const Settings& settings) {
    const double share = 2.0 * block_times / static_cast<double>(settings.sampling.samples);
    return record_values(settings) * (settings.keeps_record() ? 1 : share);
}

double array_values(const Settings& settings, bool measured) {
    const std::map<std::string, std::size_t> sizes{
        {"species", settings.species().size()}, {"k", shell_count(settings.lattice)},
        {"r", shell_count(settings.lattice)},   {"omega", settings.sampling.frequencies()},
        {"time", settings.sampling.samples},    {"x", settings.lattice.side},
        {"bin", most_count_bins(settings)}};
    double sum = 0;
    for (const ArrayDataset& array : settings.observation->arrays) {
        double values = measured || !array.measured ? 1 : 0;
        for (const std::string& axis : array.axes) {
            values *= static_cast<double>(sizes.at(axis));
        }
        sum += values;
    }
    return sum;
}

std::size_t most_count_bins(const Settings& settings) {
    std::size_t most = 0;
    for (const double capacity : settings.swept.back()) {
        most = std::max(most,
                        CountBins(capacity * static_cast<double>(settings.lattice.cells())).count);
    }
    return most;
}

double kept_record_bytes(const Settings& settings) {
    const double kept = std::min(settings.trajectories, settings.realisations);
    return kept * record_values(settings) * sizeof(Count);
}

double spectrum_bins(const Settings& settings) {
    return settings.observation->measures("spectrum")
               ? static_cast<double>(bin_count(settings.lattice, settings.sampling))
               : 0;
}

double sums_bytes(const Settings& settings) {
    return (sum_count(settings, true) + sum_count(settings, false)) * sizeof(ExactSum);
}

double result_bytes(const Settings& settings, double points) {
    return saved_work_bytes(settings, points) + points * array_values(settings) * sizeof(double);
}

double room_before_folding(double folded_bytes) {
    constexpr double least_bytes = 4e6;
    return std::max(folded_bytes, least_bytes);
}

double peak_disk_bytes(const Settings& settings, double points, double ranks) {
    const double folded = saved_work_bytes(settings, points);
    // The checkpoint that oversteps the room may have every point, and is followed by a fold or
    // by the result. Paused packs are written again before the old ones go.
    const double checkpoints = folded + room_before_folding(folded) + folded;
    return checkpoints + result_bytes(settings, points) + 2 * ranks * paused_pack_bytes(settings);
}

}  // namespace rpswave
