#include "rpswave/cluster/deterministic.hpp"

#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/engine/mean_field.hpp"

namespace rpswave {
namespace {

/// Gives the result at a point. It is called on every rank each turn, without a point on those
/// that have none, so that it can write collectively.
using PointWriter = std::function<std::optional<PointResult>(h5::File&, std::size_t, const Point*)>;

Tables write_points(const Job& job, ResultLayout layout, const PointWriter& compute) {
    const auto points = job.settings.points();
    layout.points = points.size();
    std::vector<PointSummary> summaries;
    const auto fill = [&](h5::File& file) {
        for (std::size_t first = 0; first < points.size(); first += job.ranks()) {
            const std::size_t index = first + job.rank();
            const auto result =
                compute(file, index, index < points.size() ? &points[index] : nullptr);
            write_spectra(file, layout, index, result ? &*result : nullptr);
            if (result) {
                summaries.push_back(result->summary);
            }
        }
    };
    write_scratch(
        job, layout.bytes(job.settings),
        [&](h5::File& file) { create_result(file, job.settings, layout); }, fill);
    return commit_result(job, summaries,
                         [&](const auto& /*points*/) { return grid_curves(job.settings, {}); });
}

std::vector<double> mean_field_record(const Settings& settings, const System& system,
                                      std::uint32_t realisation) {
    std::vector<double> start;
    for (const Count count :
         settings.start.state(system, stream_key(system, settings.seed, realisation))) {
        start.push_back(static_cast<double>(count) / system.capacity);
    }
    return integrate_mean_field(system, settings.sampling, start);
}

}  // namespace

Tables write_theory(const Job& job) {
    return write_points(job, {.measured = false}, [&](h5::File&, std::size_t, const Point* point) {
        return point != nullptr ? std::optional(predict(job.settings, *point)) : std::nullopt;
    });
}

Tables write_mean_field(const Job& job) {
    const Settings& settings = job.settings;
    const std::uint32_t kept = std::min(settings.trajectories, settings.realisations);
    const auto compute = [&](h5::File& file, std::size_t index, const Point* point) {
        if (point == nullptr) {
            for (std::uint32_t realisation = 0; realisation < kept; ++realisation) {
                file.write("trajectory", h5::Slab::nothing(), std::vector<double>{});
            }
            return std::optional<PointResult>{};
        }
        const System system = settings.system_at(*point);
        Observer observer(system, settings.sampling);
        Tally tally(settings, *point);
        for (std::uint32_t realisation = 0; realisation < std::max(1U, kept); ++realisation) {
            const auto record = mean_field_record(settings, system, realisation);
            tally.add(observer.observe<double>(record, system.capacity), realisation);
            if (realisation < kept) {
                file.write("trajectory", h5::Slab::at({index, realisation}), record);
            }
        }
        return std::optional(conclude(settings, *point, tally));
    };
    return write_points(job, {.trajectories = kept, .densities = true}, compute);
}

}  // namespace rpswave
