#pragma once

#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/shells.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// Bins in one species' spectrum, an array [shell][frequency].
inline std::size_t bin_count(const Lattice& lattice, const Sampling& sampling) {
    return shell_count(lattice) * sampling.frequencies();
}

/// The shell-averaged space-time periodogram of a record on one rank.
class Periodogram {
public:
    Periodogram(const Lattice& lattice, const Sampling& sampling);

    /// Writes I/Δt of (record − mean) · scale for one species to `power`.
    template <class Value>
    void measure(std::span<const Value> record, std::size_t species, double mean, double scale,
                 std::span<double> power);

private:
    void add_mode(std::size_t index, std::span<double> power);

    Lattice lattice_;
    Sampling sampling_;
    Shells shells_;
    std::vector<double> window_;
    LatticeFft in_space_;
    ComplexFft in_time_;
    std::size_t stride_;
    std::vector<Complex> tile_;    ///< [time][mode], for a few times
    std::vector<Complex> series_;  ///< [mode][time], rows `stride_` apart
};

}  // namespace rpswave
