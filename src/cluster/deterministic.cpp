#include "rpswave/cluster/deterministic.hpp"

#include <cmath>
#include <optional>

#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/config/curve_study.hpp"
#include "rpswave/engine/mean_field/mean_field.hpp"

namespace rpswave {
namespace {

/// Gives the result at a point. It is called on every rank each turn, without a point on those
/// that have none, so that it can write collectively.
using PointWriter = std::function<std::optional<PointResult>(h5::File&, std::size_t, const Point*)>;

/// The share of this rank's turns that is done once the point at `index` is done to `part`.
double share_done(const Job& job, std::size_t index, double part) {
    const double turns = std::ceil(job.settings.point_count() / static_cast<double>(job.ranks()));
    const std::size_t turn = index / job.ranks();
    return (static_cast<double>(turn) + part) / turns;
}

Tables write_points(const Job& job, Lockstep& lockstep, ResultLayout layout,
                    const PointWriter& compute) {
    const auto points = job.settings.points();
    layout.points = points.size();
    std::vector<Row> summaries;
    const auto fill = [&](h5::File& file) {
        for (std::size_t first = 0; first < points.size(); first += job.ranks()) {
            const std::size_t index = first + job.rank();
            const auto result =
                compute(file, index, index < points.size() ? &points[index] : nullptr);
            lockstep.wait_for_all(share_done(job, index, 1));
            write_arrays(file, job.settings, layout, index, result ? &*result : nullptr);
            if (result) {
                summaries.push_back(result->summary);
            }
        }
    };
    const auto scratch = write_scratch(
        job, layout.bytes(job.settings),
        [&](h5::File& file) { create_result(file, job.settings, layout); }, fill);
    return commit_result(job, scratch, summaries,
                         [&](const auto& /*points*/) { return curves_of_sweep(job.settings, {}); });
}

std::vector<double> mean_field_record(const Settings& settings, const System& system,
                                      std::uint32_t realisation,
                                      const std::function<void(double)>& report) {
    std::vector<double> start;
    for (const Count count :
         settings.start.state(system, stream_key(system, settings.seed, realisation))) {
        start.push_back(static_cast<double>(count) / system.capacity);
    }
    return integrate_mean_field(system, settings.sampling, start, report);
}

}  // namespace

Tables write_theory(const Job& job, Lockstep& lockstep) {
    return write_points(
        job, lockstep, {.measured = false}, [&](h5::File&, std::size_t, const Point* point) {
            return point != nullptr ? std::optional(PointStudy(job.settings, *point).predict())
                                    : std::nullopt;
        });
}

Tables write_mean_field(const Job& job, Lockstep& lockstep) {
    const Settings& settings = job.settings;
    const std::uint32_t kept = std::min(settings.trajectories, settings.realisations);
    const std::uint32_t starts = std::max(1U, kept);
    const auto compute = [&](h5::File& file, std::size_t index, const Point* point) {
        PointSums sums;
        for (std::uint32_t realisation = 0; realisation < starts; ++realisation) {
            const auto share = [&](double part) {
                return share_done(job, index, (realisation + part) / starts);
            };
            std::vector<double> record;
            if (point != nullptr) {
                const System system = settings.system_at(*point);
                record = mean_field_record(settings, system, realisation,
                                           [&](double part) { lockstep.meet_if_due(share(part)); });
                Tally tally;
                tally.begin(realisation, &sums);
                Measurement measurement = settings.measurement_at(*point);
                measurement.stochastic = false;
                Observables(settings.observation->observables, measurement)
                    .measure(PlainRecord(record, system.state_size(), system.capacity), 0, tally);
            }
            lockstep.wait_for_all(share(1));
            if (realisation < kept) {
                file.write(
                    "trajectory",
                    point != nullptr ? h5::Slab::at({index, realisation}) : h5::Slab::nothing(),
                    record);
            }
        }
        std::optional<PointResult> result;
        if (point != nullptr) {
            PointStudy study(settings, *point);
            study.measurement.stochastic = false;
            result = study.conclude(sums);
        }
        return result;
    };
    return write_points(job, lockstep, {.trajectories = kept, .densities = true}, compute);
}

}  // namespace rpswave
