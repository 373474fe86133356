// Projects snapshots on the modes of the built-in model. The total mode is A + B + C. The cyclic
// mode is ψ = A + wB + w²C with w = exp(−2πi/3), which turns with positive frequency.
#pragma once

#include "rpswave/cyclic/cyclic_model.hpp"
#include "rpswave/cyclic/modes/lag_layout.hpp"
#include "rpswave/measure/snapshots.hpp"

namespace rpswave {

/// Its series are the amplitudes, in the order of `LagLayout`; then their drifts, Σ propensity ×
/// jump; and then the noises of the total and the cyclic mode at k = 0, Σ propensity × |jump|².
struct ModeProbe {
    explicit ModeProbe(const CyclicSystem& its_system);

    static std::size_t series_count(const LagLayout& layout) { return 2 * layout.width() + 2; }
    void project(const SnapshotBlock& block, Series series);

    CyclicSystem system;
    LagLayout layout;
    std::vector<double> waves;  ///< √2 cos kx and √2 sin kx, as [probe][x][2], up to half the side
    AlignedDoubles fields;      ///< room for five vectors of times in each cell
    AlignedDoubles lines;       ///< [axis][ψ or its drift][position][real or imaginary part][time]
};

}  // namespace rpswave
