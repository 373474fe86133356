#pragma once

// Which autocovariances are kept for the mode fit, and where each sits in a flat array.

#include <vector>

#include "rpswave/measure/fft.hpp"
#include "rpswave/model/lattice.hpp"

namespace rpswave {

/// Lags are counted in intervals. The near ones are 0, 1, … 64. The far ones go on, eight to each
/// doubling, up to a quarter of the record, so that they span some lifetimes at any interval.
enum class LagScale { near, far };

/// The array has the total mode's lags and mean at k = 0, and then the cyclic mode's complex lags
/// at each probed wavenumber.
struct LagLayout {
    LagLayout(const Lattice& lattice, std::size_t samples, LagScale scale = LagScale::near);

    std::size_t total_at(std::size_t lag) const { return lag; }
    std::size_t mean_at() const { return lags.size(); }
    std::size_t cyclic_at(std::size_t probe, std::size_t lag) const {
        return lags.size() + 1 + 2 * (probe * lags.size() + lag);
    }
    std::size_t size() const { return cyclic_at(probes.size(), 0); }
    std::vector<Complex> cyclic(const std::vector<double>& array, std::size_t probe) const;

    /// A snapshot's amplitudes are the total mode's, and then the real and imaginary parts of the
    /// cyclic mode's: at k = 0, and then as a cosine and a sine along each axis for each probe.
    std::size_t directions(std::size_t probe) const {
        return probe == 0 ? 1 : 2 * lattice.dimensions;
    }
    std::size_t amplitude_at(std::size_t probe) const {
        return probe == 0 ? 1 : 3 + 2 * (probe - 1) * directions(1);
    }
    std::size_t width() const { return amplitude_at(probes.size()); }

    /// A mode whose correlation over one interval is below this cannot be told from white noise.
    double noise_floor(double realisations) const {
        return 4 / std::sqrt(realisations * static_cast<double>(samples));
    }

    Lattice lattice;
    std::size_t samples;
    std::vector<std::size_t> lags;
    std::vector<std::size_t> probes;  ///< mode numbers along an axis; the first is 0
};

}  // namespace rpswave
