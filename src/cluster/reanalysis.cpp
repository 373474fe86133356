#include "rpswave/cluster/reanalysis.hpp"

#include <fmt/format.h>

#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/cluster/slab_record.hpp"
#include "rpswave/store/result_file.hpp"

namespace rpswave {

Tables write_reanalysis(const Job& job, const Reanalysis& plan, Lockstep& lockstep) {
    Settings settings = job.settings;
    settings.sampling.burn_in = settings.sampling.time(plan.first);
    settings.sampling.samples = plan.segment;

    std::vector<PointSummary> summaries;
    bool densities = false;
    on_root(job.world, [&] {
        const h5::File source = open_ours(plan.source);
        summaries = read_tables(source).points;
        densities = !read_header(source).method->stochastic;
    });
    mpi::broadcast(job.world, summaries, root_rank);
    mpi::broadcast(job.world, densities, root_rank);
    const ResultLayout layout{.points = summaries.size()};
    SlabFft fft(job.world, settings.lattice, plan.segment);

    const auto analyse_point = [&](const h5::File& source, h5::File& file, std::size_t index) {
        PointStudy study(settings, summaries[index].point);
        study.measurement.samples = plan.samples;
        study.stochastic = !densities;
        Observables observables(study.measurement);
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
                observables.add(record, sums);
            }
        }
        PointResult result;
        if (job.is_root()) {
            result = study.conclude(sums);
            summaries[index] = result.summary;
        }
        write_spectra(file, layout, index, job.is_root() ? &result : nullptr);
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
    summaries.resize(job.is_root() ? layout.points : 0);
    return commit_result(job, scratch, summaries, [&](const auto& points) {
        return grid_curves(settings, densities ? std::vector<PointSummary>{} : points);
    });
}

}  // namespace rpswave
