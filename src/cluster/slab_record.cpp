#include "rpswave/cluster/slab_record.hpp"

#include <algorithm>

#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/measure/periodogram.hpp"
#include "rpswave/measure/window.hpp"

namespace rpswave {
namespace {

/// MPI's counts are ints. Short pieces also bound its buffers.
void in_mpi_counts(std::size_t size, const std::function<void(std::size_t, int)>& use) {
    constexpr std::size_t piece = 1 << 15;
    for (std::size_t at = 0; at < size; at += piece) {
        use(at, static_cast<int>(std::min(piece, size - at)));
    }
}

}  // namespace

bool StoredTrajectory::simulated() const {
    return file.read<double>("trajectory", h5::Slab::at({point, realisation, 0})).front() != -1;
}

void StoredTrajectory::read(
    std::size_t first, std::size_t count,
    const std::function<void(std::size_t, std::span<const double>)>& use) const {
    constexpr std::size_t block_values = 1 << 18;
    const std::size_t block = in_whole_blocks(1 + block_values / job.settings.species().size() /
                                                      job.settings.lattice.cells());
    const std::size_t most = most_of(job.world, count);
    for (std::size_t done = 0; done < most; done += block) {
        between_blocks();
        const std::size_t times = std::min(block, count - std::min(count, done));
        const h5::Slab slab{{point, realisation, first + done}, {1, 1, times}};
        use(done, file.read<double>("trajectory", times > 0 ? slab : h5::Slab::nothing()));
    }
}

void SlabRecord::load_segment(std::size_t segment, std::size_t species, double mean) {
    const Lattice& lattice = job_.settings.lattice;
    const auto load = [&](std::size_t time, std::span<const double> block) {
        for (std::size_t at = species; at < block.size(); ++time) {
            const double weight = window_[fft_.first_time() + time];
            for (std::size_t y = 0; y < lattice.rows(); ++y) {
                for (double& value : fft_.row(time, y)) {
                    value = (block[at] - mean) * weight;
                    at += system_.species;
                }
            }
        }
    };
    trajectory_.read(plan_.first + segment * plan_.step + fft_.first_time(), fft_.times(), load);
}

SlabRecord::SlabRecord(const StoredTrajectory& trajectory, const Reanalysis& plan,
                       const Measurement& measurement, double unit, SlabFft& fft)
    : trajectory_(trajectory),
      job_(trajectory.job),
      plan_(plan),
      system_(measurement.system),
      segment_(measurement.sampling),
      unit_(unit),
      fft_(fft),
      window_(unit_window(segment_)) {}

void SlabRecord::measure(Observables& observables, Tally& tally) {
    const auto start_of = [&](std::size_t rank) {
        return std::min(plan_.samples, in_whole_blocks(plan_.samples * rank / job_.ranks()));
    };
    const std::size_t first = start_of(job_.rank());
    Digest mine(observables.digest_size());
    trajectory_.read(plan_.first + first, start_of(job_.rank() + 1) - first,
                     [&](std::size_t done, std::span<const double> piece) {
                         const PlainRecord record(piece, system_.state_size(), unit_);
                         for (std::size_t time = 0; time * system_.state_size() < piece.size();
                              time += block_times) {
                             observables.look(record, time, first + done + time, mine);
                         }
                     });
    // Each value is that of one rank, and zero on the others.
    Digest whole(mine.size());
    in_mpi_counts(mine.size(), [&](std::size_t at, int count) {
        mpi::all_reduce(job_.world, &mine[at], count, &whole[at], std::plus<double>());
    });
    observables.add(
        whole, 0, [this](const Census& census) { return power(census); }, tally);
}

std::span<const double> SlabRecord::power(const Census& census) {
    const std::size_t bins = bin_count(system_.lattice, segment_);
    const double scale = square(unit_) / system_.capacity /
                         static_cast<double>(system_.lattice.cells() * plan_.segments());
    std::vector<double> mine(system_.species * bins);
    for (std::size_t species = 0; species < system_.species; ++species) {
        for (std::size_t segment = 0; segment < plan_.segments(); ++segment) {
            load_segment(segment, species, census.mean(species) / unit_);
            fft_.add_power(scale, std::span(mine).subspan(species * bins, bins));
        }
    }
    power_.resize(mine.size());
    in_mpi_counts(mine.size(), [&](std::size_t at, int count) {
        mpi::reduce(job_.world, &mine[at], count, &power_[at], std::plus<double>(), root_rank);
    });
    return power_;
}

}  // namespace rpswave
