#include "rpswave/cluster/slab_record.hpp"

#include <algorithm>

#include "rpswave/cluster/serialisation.hpp"
#include "rpswave/measure/periodogram.hpp"
#include "rpswave/measure/window.hpp"

namespace rpswave {

bool StoredTrajectory::simulated() const {
    return file.read<double>("trajectory", h5::Slab::at({point, realisation, 0})).front() != -1;
}

void StoredTrajectory::read(
    std::size_t first, std::size_t count,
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

template <int Power>
PerSpecies SlabRecord::mean_of(const PerSpecies& centre) const {
    PerSpecies sums{};
    trajectory_.read(first_, count_, [&](std::size_t, std::span<const double> block) {
        const PerSpecies more = species_sums<Power>(block, centre);
        std::transform(sums.begin(), sums.end(), more.begin(), sums.begin(), std::plus());
    });
    for (double& sum : sums) {
        sum = mpi::all_reduce(job_.world, sum, std::plus<double>()) /
              static_cast<double>(plan_.samples * job_.settings.lattice.cells());
    }
    return sums;
}

void SlabRecord::load_segment(std::size_t segment, std::size_t species) {
    const Lattice& lattice = job_.settings.lattice;
    const auto load = [&](std::size_t time, std::span<const double> block) {
        for (std::size_t at = species; at < block.size(); ++time) {
            const double weight = window_[fft_.first_time() + time];
            for (std::size_t y = 0; y < lattice.rows(); ++y) {
                for (double& value : fft_.row(time, y)) {
                    value = (block[at] - means_[species]) * weight;
                    at += species_count;
                }
            }
        }
    };
    trajectory_.read(plan_.first + segment * plan_.step + fft_.first_time(), fft_.times(), load);
}

SlabRecord::SlabRecord(const StoredTrajectory& trajectory, const Reanalysis& plan,
                       const Measurement& measurement, double unit, SlabFft& fft)
    : Record(measurement.system, plan.samples),
      trajectory_(trajectory),
      job_(trajectory.job),
      plan_(plan),
      segment_(measurement.sampling),
      unit_(unit),
      fft_(fft),
      window_(unit_window(segment_)),
      first_(plan.first + plan.samples * job_.rank() / job_.ranks()),
      count_(plan.first + plan.samples * (job_.rank() + 1) / job_.ranks() - first_),
      means_(mean_of<1>({})) {
    begin(static_cast<std::uint32_t>(trajectory.realisation), 0);
    const PerSpecies squares = mean_of<2>(means_);
    for (std::size_t species = 0; species < species_count; ++species) {
        moments_.density[species] = means_[species] * unit / system_.capacity;
        moments_.variance[species] = squares[species] * (square(unit) / system_.capacity);
    }
}

std::span<const double> SlabRecord::power() {
    if (!power_.empty()) {
        return power_;
    }
    const std::size_t bins = bin_count(system_.lattice, segment_);
    const double scale = square(unit_) / system_.capacity /
                         static_cast<double>(system_.lattice.cells() * plan_.segments());
    std::vector<double> mine(species_count * bins);
    for (std::size_t species = 0; species < species_count; ++species) {
        for (std::size_t segment = 0; segment < plan_.segments(); ++segment) {
            load_segment(segment, species);
            fft_.add_power(scale, std::span(mine).subspan(species * bins, bins));
        }
    }
    power_.resize(mine.size());
    mpi::reduce(job_.world, mine.data(), static_cast<int>(mine.size()), power_.data(),
                std::plus<double>(), root_rank);
    return power_;
}

std::vector<double> SlabRecord::series(std::size_t width, const Projection& project) {
    std::vector<double> mine(count_ * width);
    trajectory_.read(first_, count_, [&](std::size_t time, std::span<const double> block) {
        if (!block.empty()) {
            project_all(
                block, unit_, project,
                std::span(mine).subspan(time * width, block.size() / system_.state_size() * width));
        }
    });
    std::vector<std::vector<double>> parts;
    mpi::all_gather(job_.world, mine, parts);
    std::vector<double> rows;
    for (const auto& part : parts) {
        rows.insert(rows.end(), part.begin(), part.end());
    }
    return rows;
}

}  // namespace rpswave
