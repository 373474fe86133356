#include "rpswave/cluster/slab_fft.hpp"

#include <fftw3-mpi.h>

namespace rpswave {
namespace {

std::vector<std::ptrdiff_t> extents(const Lattice& lattice, std::size_t samples, std::size_t last) {
    std::vector sizes(1 + lattice.dimensions, static_cast<std::ptrdiff_t>(lattice.side));
    sizes.front() = static_cast<std::ptrdiff_t>(samples);
    sizes.back() = static_cast<std::ptrdiff_t>(last);
    return sizes;
}

}  // namespace

SlabFft::Share SlabFft::share_of(const mpi::communicator& world, const Lattice& lattice,
                                 std::size_t samples) {
    fftw_mpi_init();
    const auto sizes = extents(lattice, samples, lattice.side / 2 + 1);
    std::ptrdiff_t times = 0;
    std::ptrdiff_t first_time = 0;
    std::ptrdiff_t lines = 0;
    std::ptrdiff_t first_line = 0;
    const std::ptrdiff_t values =
        fftw_mpi_local_size_transposed(static_cast<int>(sizes.size()), sizes.data(), world, &times,
                                       &first_time, &lines, &first_line);
    const auto size = [](std::ptrdiff_t value) { return static_cast<std::size_t>(value); };
    return {size(values), size(first_time), size(times), size(first_line), size(lines)};
}

SlabFft::SlabFft(const mpi::communicator& world, const Lattice& lattice, std::size_t samples)
    : lattice_(lattice),
      samples_(samples),
      shells_(lattice),
      share_(share_of(world, lattice, samples)),
      data_(share_.values) {
    const auto sizes = extents(lattice, samples, lattice.side);
    // Leaving the output transposed saves the second exchange between the ranks.
    plan_.reset(fftw_mpi_plan_dft_r2c(static_cast<int>(sizes.size()), sizes.data(),
                                      reinterpret_cast<double*>(data_.span().data()),
                                      as_fftw(data_.span()), world,
                                      FFTW_ESTIMATE | FFTW_MPI_TRANSPOSED_OUT));
    if (!plan_) {
        throw SharedFailure("FFTW-MPI cannot transform a record of this shape", failed);
    }
}

std::span<double> SlabFft::row(std::size_t time, std::size_t y) const {
    const std::size_t padded = lattice_.side / 2 + 1;
    Complex* first = &data_.span()[(time * lattice_.rows() + y) * padded];
    return {reinterpret_cast<double*>(first), lattice_.side};
}

void SlabFft::add_power(double factor, std::span<double> power) {
    fftw_execute(plan_.get());
    const std::size_t frequencies = samples_ / 2 + 1;
    const std::size_t width = lattice_.dimensions == 2 ? lattice_.side / 2 + 1 : 1;
    const Complex* amplitude = data_.span().data();
    for (std::size_t line = share_.first_line; line < share_.first_line + share_.lines; ++line) {
        for (std::size_t m = 0; m < samples_; ++m) {
            const std::size_t opposite = (samples_ - m) % samples_;
            for (std::size_t x = 0; x < width; ++x, ++amplitude) {
                const auto& mode = shells_.modes[line * width + x];
                if (!shells_.keeps(mode)) {
                    continue;
                }
                const double share =
                    factor * squared_modulus(*amplitude) / shells_.sizes[mode.shell];
                if (m < frequencies) {
                    power[mode.shell * frequencies + m] += share;
                }
                if (mode.mirrored && opposite < frequencies) {
                    power[mode.shell * frequencies + opposite] += share;
                }
            }
        }
    }
}

}  // namespace rpswave
