#pragma once

#include <algorithm>

#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/planes.hpp"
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

    std::vector<Complex> cyclic(const std::vector<double>& array, std::size_t probe) const;

    /// A snapshot's amplitudes are the total mode's, and then ±n along each axis for each probe.
    std::size_t directions() const { return 2 * lattice.dimensions; }
    std::size_t amplitude_at(std::size_t probe) const { return 1 + probe * directions(); }
    std::size_t width() const { return amplitude_at(probes.size()); }

    Lattice lattice;
    std::size_t samples;
    std::size_t lags;                 ///< 0 included
    std::vector<std::size_t> probes;  ///< mode numbers along an axis; the first is 0
};

/// Projects snapshots on the total mode and on the probed cyclic modes.
class ModeProbe {
public:
    /// The total mode is taken about the fixed point, unless the snapshots are of changes.
    explicit ModeProbe(const System& system, bool of_changes = false);

    std::size_t width() const { return layout_.width(); }

    /// The snapshot is [species][cell], and its values times `unit` are counts.
    void project(std::span<const double> snapshot, double unit, std::span<Complex> amplitudes);

private:
    void sum_rows_and_columns();

    System system_;
    bool of_changes_;
    LagLayout layout_;
    Planes totals_;
    std::vector<Complex> cyclic_;  ///< empty on the ring, which needs no sums across it
    std::vector<ComplexFft> along_axis_;
};

}  // namespace rpswave
