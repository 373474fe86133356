#pragma once

#include <algorithm>

#include "rpswave/measure/fft.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

/// Which autocovariances are kept for the mode fit, and where they sit in a flat array: the total
/// mode's mean and lags at k = 0, then the cyclic mode's complex lags at each probed wavenumber.
struct LagLayout {
    LagLayout(const Lattice& lattice, std::size_t samples);

    std::size_t total_at(std::size_t lag) const { return lag; }
    std::size_t mean_at() const { return lags; }
    std::size_t cyclic_at(std::size_t probe, std::size_t lag) const {
        return lags + 1 + 2 * (probe * lags + lag);
    }
    std::size_t size() const { return cyclic_at(probes.size(), 0); }

    Lattice lattice;
    std::size_t samples;
    std::size_t lags;                 ///< 0 included
    std::vector<std::size_t> probes;  ///< mode numbers along an axis; the first is 0
};

/// Follows the total and cyclic modes through a record.
class ModeProbe {
public:
    ModeProbe(const System& system, std::size_t samples);

    /// Amplitudes per snapshot: the total mode, then ±n along each axis for each probe.
    std::size_t width() const { return 1 + layout_.probes.size() * directions_; }

    /// Appends the amplitudes of whole snapshots, whose values times `unit` are counts.
    template <class Value>
    void project(std::span<const Value> snapshots, double unit, std::vector<Complex>& amplitudes);

    /// From the amplitudes of the whole record, the array that `LagLayout` describes.
    std::vector<double> autocovariances(std::span<const Complex> amplitudes);

private:
    System system_;
    LagLayout layout_;
    std::size_t directions_;
    std::vector<ComplexFft> along_axis_;
    LagProducts products_;
};

}  // namespace rpswave
