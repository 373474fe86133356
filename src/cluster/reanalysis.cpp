#include "rpswave/cluster/reanalysis.hpp"

#include <fmt/format.h>

#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/cluster/slab_record.hpp"
#include "rpswave/config/curve_study.hpp"
#include "rpswave/store/result_file.hpp"

namespace rpswave {

Tables write_reanalysis(const Job& job, const Reanalysis& plan, Lockstep& lockstep) {
    Settings settings = job.settings;
    settings.sampling.burn_in = settings.sampling.time(plan.first);
    settings.sampling.samples = plan.segment;

    std::vector<Point> points;
    bool densities = false;
    on_root(job.world, [&] {
        const h5::File source = open_ours(plan.source);
        for (const Row& row : read_tables(source).points) {
            points.push_back(row.point());
        }
        densities = !read_header(source).method->stochastic;
    });
    mpi::broadcast(job.world, points, root_rank);
    mpi::broadcast(job.world, densities, root_rank);
    const bool follows_time =
        settings.observation->measures("series") || settings.observation->measures("extinction");
    const ResultLayout layout{.points = points.size(),
                              .times = follows_time ? plan.samples : plan.segment};
    std::vector<Row> summaries;
    SlabFft fft(job.world, settings.lattice, plan.segment);

    const auto analyse_point = [&](const h5::File& source, h5::File& file, std::size_t index) {
        PointStudy study(settings, points[index]);
        study.measurement.samples = plan.samples;
        study.measurement.stochastic = !densities;
        Observables observables(settings.observation->observables, study.measurement);
        const std::uint32_t tied = densities ? 1 : study.measurement.tie.lanes;
        Tally tally(tied);
        PointSums sums;
        const std::size_t stored = source.shape("trajectory")[1];
        for (std::uint32_t realisation = 0; realisation < stored; ++realisation) {
            const double share = static_cast<double>(index * stored + realisation) /
                                 static_cast<double>(layout.points * stored);
            if (const StoredTrajectory trajectory{job, source, index, realisation,
                                                  [&] { lockstep.meet(share); }};
                trajectory.simulated()) {
                SlabRecord record(trajectory, plan, study.measurement,
                                  densities ? study.measurement.system.capacity : 1, fft);
                tally.begin(realisation, &sums);
                record.measure(observables, tally);
            }
            if ((realisation + 1) % tied == 0 || realisation + 1 == stored) {
                tally.commit(sums);
            }
        }
        std::optional<PointResult> result;
        if (job.is_root()) {
            result = study.conclude(sums);
            summaries.push_back(result->summary);
        }
        write_arrays(file, settings, layout, index, result ? &*result : nullptr);
    };
    const auto lay_out_file = [&](h5::File& file) {
        create_result(file, settings, layout);
        for (const auto& [name, text] : provenance_of(open_ours(plan.source))) {
            file.set_attribute("/", name, text);
        }
        file.set_attribute(
            "/", "analysis",
            fmt::format("samples {} to {}, in {} segments of {}", plan.first,
                        plan.first + plan.samples - 1, plan.segments(), plan.segment));
    };
    const auto scratch =
        write_scratch(job, layout.bytes(settings), lay_out_file, [&](h5::File& file) {
            const h5::File source(plan.source, h5::File::Mode::read, job.world);
            or_abort(job.world, [&] {
                for (std::size_t index = 0; index < layout.points; ++index) {
                    analyse_point(source, file, index);
                }
            });
        });
    return commit_result(job, scratch, summaries, [&](const auto& rows) {
        return curves_of_sweep(settings, densities ? std::vector<Row>{} : rows);
    });
}

}  // namespace rpswave
