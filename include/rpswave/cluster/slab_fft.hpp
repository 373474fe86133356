#pragma once

#include "rpswave/cluster/collective_errors.hpp"
#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/shells.hpp"

namespace rpswave {

/// The space-time transform of a real field whose times are spread over the ranks, by FFTW-MPI.
class SlabFft {
public:
    SlabFft(const mpi::communicator& world, const Lattice& lattice, std::size_t samples);

    /// This rank's times.
    std::size_t first_time() const { return share_.first_time; }
    std::size_t times() const { return share_.times; }

    /// The input for one row of the lattice at one of this rank's times, counted from its first.
    std::span<double> row(std::size_t time, std::size_t y) const;

    /// Transforms, and adds this rank's part of each shell's mean squared amplitude, times
    /// `factor`, to an array [shell][frequency].
    void add_power(double factor, std::span<double> power);

private:
    /// On output a rank has all the frequencies of some lines: rows in 2D, single modes in 1D.
    struct Share {
        std::size_t values, first_time, times, first_line, lines;
    };

    static Share share_of(const mpi::communicator& world, const Lattice& lattice,
                          std::size_t samples);

    Lattice lattice_;
    std::size_t samples_;
    Shells shells_;
    Share share_;
    FftBuffer<Complex> data_;
    FftPlan plan_;
};

}  // namespace rpswave
