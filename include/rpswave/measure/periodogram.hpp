#pragma once

#include "rpswave/measure/census.hpp"
#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/record.hpp"
#include "rpswave/measure/shells.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// Bins in one species' spectrum, an array [shell][frequency].
inline std::size_t bin_count(const Lattice& lattice, const Sampling& sampling) {
    return shell_count(lattice) * sampling.frequencies();
}

/// The shell-averaged space-time periodogram of a record on one rank. Its buffers and plans serve
/// one realisation after another.
class Periodogram {
public:
    Periodogram(const System& system, const Sampling& sampling);

    /// I/Δt of ξ about the record's mean, as [species][shell][frequency].
    std::span<const double> of(const Record& record, const Census& census);

private:
    void transform_in_space(const Record& record, const Census& census, std::size_t species);
    void transform_in_time(std::span<double> power);

    std::size_t species_, samples_;
    double cells_;
    std::vector<double> weights_;  ///< the window, with every constant factor
    std::vector<double> shell_sizes_;
    /// Of the modes that a shell keeps, in the order of the shells.
    std::vector<Shells::Mode> modes_;
    std::vector<std::uint32_t> places_, opposites_;
    AlignedDoubles field_, transformed_;  ///< [cell][time], for one block
    FftPlan in_space_;
    ComplexFft in_time_;
    std::size_t stride_;
    AlignedDoubles series_;  ///< complex [mode][time], rows `stride_` apart
    std::vector<double> power_;
};

}  // namespace rpswave
