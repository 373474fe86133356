#pragma once

#include <algorithm>

#include "rpswave/cyclic/modes/lag_layout.hpp"
#include "rpswave/measure/fft.hpp"
#include "rpswave/measure/planes.hpp"
#include "rpswave/model/sampling.hpp"
#include "rpswave/model/system.hpp"

namespace rpswave {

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
