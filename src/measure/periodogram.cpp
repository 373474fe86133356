#include "rpswave/measure/periodogram.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "rpswave/measure/vector_loops.hpp"
#include "rpswave/measure/window.hpp"

namespace rpswave {

Periodogram::Periodogram(const System& system, const Sampling& sampling)
    : species_(system.species),
      samples_(sampling.samples),
      cells_(static_cast<double>(system.lattice.cells())),
      weights_(unit_window(sampling)),
      field_(system.lattice.cells() * block_times),
      transformed_(field_.size()),
      in_time_(samples_),
      // Rows a power of two apart would all fall in the same cache set.
      stride_(in_whole_blocks(samples_) + 8),
      power_(species_ * bin_count(system.lattice, sampling)) {
    for (double& weight : weights_) {
        weight /= 2 * std::sqrt(system.slots());
    }
    weights_.resize(in_whole_blocks(samples_));

    const Shells shells(system.lattice);
    const std::size_t side = system.lattice.side;
    const std::size_t rows = system.lattice.rows();
    std::vector<std::size_t> order(shells.modes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return shells.modes[i].shell; });
    for (const std::size_t i : order) {
        if (shells.keeps(shells.modes[i])) {
            const std::size_t y = i / (side / 2 + 1);
            const std::size_t x = i % (side / 2 + 1);
            modes_.push_back(shells.modes[i]);
            places_.push_back(static_cast<std::uint32_t>(y * side + x));
            opposites_.push_back(
                static_cast<std::uint32_t>((rows - y) % rows * side + (side - x) % side));
        }
    }
    shell_sizes_ = shells.sizes;
    series_.resize(2 * modes_.size() * stride_);

    // Two consecutive times are the real and the imaginary part of one transform.
    constexpr int pairs = block_times / 2;
    const std::array sizes{static_cast<int>(rows), static_cast<int>(side)};
    in_space_.reset(fftw_plan_many_dft(2, sizes.data(), pairs, as_fftw(as_complex(field_)), nullptr,
                                       pairs, 1, as_fftw(as_complex(transformed_)), nullptr, pairs,
                                       1, FFTW_FORWARD, FFTW_ESTIMATE));
}

std::span<const double> Periodogram::of(const Record& record, const Census& census) {
    const std::size_t bins = power_.size() / species_;
    for (std::size_t species = 0; species < species_; ++species) {
        transform_in_space(record, census, species);
        transform_in_time(std::span(power_).subspan(species * bins, bins));
    }
    return power_;
}

void Periodogram::transform_in_space(const Record& record, const Census& census,
                                     std::size_t species) {
    const double mean = census.mean(species);
    for (std::size_t first = 0; first < samples_; first += block_times) {
        record.read(first, species, species_, mean, field_.data());
        // What fills up the last block must not add its rounding to the time that it is paired
        // with.
        for (std::size_t at = samples_ - first;
             samples_ - first < block_times && at < field_.size(); at += block_times) {
            field_[at] = 0;
        }
        fftw_execute(in_space_.get());
        separate_modes({as_complex(transformed_).data(), places_, opposites_}, &weights_[first],
                       &as_complex(series_)[first], stride_);
    }
}

void Periodogram::transform_in_time(std::span<double> power) {
    const std::size_t frequencies = samples_ / 2 + 1;
    std::size_t mode = 0;
    for (std::size_t shell = 0; shell < shell_sizes_.size(); ++shell) {
        const auto row = power.subspan(shell * frequencies, frequencies);
        const std::size_t first = mode;
        std::size_t end = first;
        while (end < modes_.size() && modes_[end].shell == shell) {
            ++end;
        }
        for (; mode < end; ++mode) {
            // The field is real, so mode −n at ω is the conjugate of mode n at −ω.
            add_squares(in_time_.run_on(&as_complex(series_)[mode * stride_]),
                        {.mirrored = modes_[mode].mirrored,
                         .is_first = mode == first,
                         .scale = mode + 1 == end ? 1 / shell_sizes_[shell] : 1},
                        row);
        }
    }
}

}  // namespace rpswave
