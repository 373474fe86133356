#include "rpswave/cluster/reanalysis.hpp"

#include <fmt/format.h>

#include <boost/serialization/complex.hpp>

#include "rpswave/cluster/scratch_file.hpp"
#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/cluster/slab_fft.hpp"
#include "rpswave/measure/window.hpp"

namespace rpswave {
namespace {

/// One stored trajectory, which the ranks read together a few snapshots at a time.
struct Trajectory {
    const Job& job;
    const h5::File& file;
    std::size_t point;
    std::size_t realisation;
    std::function<void()> between_blocks;  ///< collective

    /// An unfinished run marks the ones that it has not reached.
    bool simulated() const {
        return file.read<double>("trajectory", h5::Slab::at({point, realisation, 0})).front() != -1;
    }

    /// Calls `use` with each block of this rank's snapshots and the block's place among them.
    void read(std::size_t first, std::size_t count,
              const std::function<void(std::size_t, std::span<const double>)>& use) const {
        constexpr std::size_t block_values = 1 << 18;
        const std::size_t block =
            std::max<std::size_t>(1, block_values / species_count / job.settings.lattice.cells());
        const std::size_t most = most_of(job.world, count);
        for (std::size_t done = 0; done < most; done += block) {
            between_blocks();
            const std::size_t times = std::min(block, count - std::min(count, done));
            const h5::Slab slab{{point, realisation, first + done}, {1, 1, times}};
            use(done, file.read<double>("trajectory", times > 0 ? slab : h5::Slab::nothing()));
        }
    }
};

/// `Observer` for a record that is spread over the ranks.
class SlabObserver {
public:
    SlabObserver(const Job& job, const Reanalysis& plan, const Sampling& segment)
        : job_(job),
          plan_(plan),
          segment_(segment),
          window_(unit_window(segment)),
          fft_(job.world, job.settings.lattice, segment.samples),
          first_(plan.first + plan.samples * job.rank() / job.ranks()),
          count_(plan.first + plan.samples * (job.rank() + 1) / job.ranks() - first_) {}

    /// Complete on the root. The stored values times `unit` are counts.
    Observation observe(const Trajectory& trajectory, const System& system, double unit) {
        const double scale = square(unit) / system.capacity;
        const PerSpecies means = mean_of<1>(trajectory, {});
        const PerSpecies squares = mean_of<2>(trajectory, means);
        Observation observation;
        const std::size_t bins = bin_count(system.lattice, segment_);
        std::vector<double> power(species_count * bins);
        for (std::size_t species = 0; species < species_count; ++species) {
            observation.density[species] = means[species] * unit / system.capacity;
            observation.variance[species] = squares[species] * scale;
            for (std::size_t segment = 0; segment < plan_.segments(); ++segment) {
                load_segment(trajectory, segment, species, means[species]);
                fft_.add_power(
                    scale / static_cast<double>(system.lattice.cells() * plan_.segments()),
                    std::span(power).subspan(species * bins, bins));
            }
        }
        observation.power.resize(power.size());
        mpi::reduce(job_.world, power.data(), static_cast<int>(power.size()),
                    observation.power.data(), std::plus<double>(), root_rank);
        observation.lags = autocovariances(trajectory, system, unit);
        return observation;
    }

private:
    template <int Power>
    PerSpecies mean_of(const Trajectory& trajectory, const PerSpecies& centre) const {
        PerSpecies sums{};
        trajectory.read(first_, count_, [&](std::size_t, std::span<const double> block) {
            const PerSpecies more = species_sums<Power>(block, centre);
            std::transform(sums.begin(), sums.end(), more.begin(), sums.begin(), std::plus());
        });
        for (double& sum : sums) {
            sum = mpi::all_reduce(job_.world, sum, std::plus<double>()) /
                  static_cast<double>(plan_.samples * job_.settings.lattice.cells());
        }
        return sums;
    }

    void load_segment(const Trajectory& trajectory, std::size_t segment, std::size_t species,
                      double mean) {
        const Lattice& lattice = job_.settings.lattice;
        const auto load = [&](std::size_t time, std::span<const double> block) {
            for (std::size_t at = species; at < block.size(); ++time) {
                const double weight = window_[fft_.first_time() + time];
                for (std::size_t y = 0; y < lattice.rows(); ++y) {
                    for (double& value : fft_.row(time, y)) {
                        value = (block[at] - mean) * weight;
                        at += species_count;
                    }
                }
            }
        };
        trajectory.read(plan_.first + segment * plan_.step + fft_.first_time(), fft_.times(), load);
    }

    std::vector<double> autocovariances(const Trajectory& trajectory, const System& system,
                                        double unit) const {
        ModeProbe probe(system, plan_.samples);
        std::vector<Complex> amplitudes;
        trajectory.read(first_, count_, [&](std::size_t, std::span<const double> block) {
            probe.project(block, unit, amplitudes);
        });
        std::vector<std::vector<Complex>> parts;
        mpi::gather(job_.world, std::exchange(amplitudes, {}), parts, root_rank);
        for (const auto& part : parts) {
            amplitudes.insert(amplitudes.end(), part.begin(), part.end());
        }
        return job_.is_root() ? probe.autocovariances(amplitudes) : std::vector<double>{};
    }

    const Job& job_;
    const Reanalysis& plan_;
    Sampling segment_;
    std::vector<double> window_;
    SlabFft fft_;
    std::size_t first_, count_;  ///< this rank's share of the whole range
};

}  // namespace

Tables write_reanalysis(const Job& job, const Reanalysis& plan, Lockstep& lockstep) {
    Settings settings = job.settings;
    settings.sampling.burn_in = settings.sampling.time(plan.first);
    settings.sampling.samples = plan.samples;
    const Sampling whole_range = settings.sampling;
    settings.sampling.samples = plan.segment;

    std::vector<PointSummary> summaries;
    bool densities = false;
    on_root(job.world, [&] {
        const h5::File source = open_ours(plan.source);
        summaries = read_tables(source).points;
        densities = read_header(source).command == "meanfield";
    });
    mpi::broadcast(job.world, summaries, root_rank);
    mpi::broadcast(job.world, densities, root_rank);
    const ResultLayout layout{.points = summaries.size()};
    SlabObserver observer(job, plan, settings.sampling);

    const auto analyse_point = [&](const h5::File& source, h5::File& file, std::size_t index) {
        const Point point = summaries[index].point;
        const System system = settings.system_at(point);
        Tally tally(settings, point);
        tally.summary.use_lags_of(plan.samples);
        const std::size_t stored = source.shape("trajectory")[1];
        for (std::uint32_t realisation = 0; realisation < stored; ++realisation) {
            const double share = static_cast<double>(index * stored + realisation) /
                                 static_cast<double>(layout.points * stored);
            if (const Trajectory trajectory{job, source, index, realisation,
                                            [&] { lockstep.meet(share); }};
                trajectory.simulated()) {
                const auto observation =
                    observer.observe(trajectory, system, densities ? system.capacity : 1);
                if (job.is_root()) {
                    tally.add(observation, realisation);
                }
            }
        }
        PointResult result;
        if (job.is_root()) {
            result = conclude(settings, point, tally);
            result.summary.theory_variance = theory_variance(system, whole_range);
            summaries[index] = result.summary;
        }
        write_spectra(file, layout, index, job.is_root() ? &result : nullptr);
    };
    const auto lay_out_file = [&](h5::File& file) {
        create_result(file, settings, layout);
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
