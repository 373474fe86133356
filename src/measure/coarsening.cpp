#include "rpswave/measure/coarsening.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "rpswave/measure/drift.hpp"
#include "rpswave/measure/vector_loops.hpp"

namespace rpswave {
namespace {

class CoarseningObservable final : public Observable {
public:
    explicit CoarseningObservable(const Measurement& measurement)
        : lattice_(measurement.system.lattice),
          species_(measurement.system.species),
          slots_(measurement.system.slots()),
          is_watched_(measurement.stochastic && lattice_.side > 1),
          drift_("wall_changes", species_) {}

    std::vector<Schema> schemas() const override { return drift_.schemas(); }
    std::size_t series_count() const override { return is_watched_ ? species_ : 0; }

    /// Σ over edges of the squared difference in a species' count.
    void look(const SnapshotBlock& block, Series series) override {
        for (std::size_t species = 0; species < series_count(); ++species) {
            // Along the rows alone, which shows any pattern that is the same in both directions.
            alignas(64) std::array<double, block_times> walls;
            sum_squared_steps(block.counts + species * block_times, lattice_, species_,
                              walls.data());
            std::ranges::copy(walls, series.at(species, block));
        }
    }

    void add(const Realisation& realisation, Tally& tally) override {
        if (!is_watched_) {
            return;
        }
        roughness_.resize(species_);
        for (std::size_t species = 0; species < species_; ++species) {
            // A pack that release 1.2.0 paused lacks the first samples.
            const auto all = realisation.series[species];
            const std::span walls(
                std::ranges::find_if_not(all, [](double sum) { return std::isnan(sum); }),
                all.end());
            roughness_[species].resize(walls.size());
            std::ranges::transform(walls, roughness_[species].begin(),
                                   [this](double sum) { return std::sqrt(sum / slots_); });
        }
        drift_.add(std::vector<std::span<const double>>(roughness_.begin(), roughness_.end()),
                   tally);
    }

    void report(const PointSums& sums, Row& row) const override {
        row.raise(flag_if(is_watched_ && drift_.is_seen(sums), drifting));
    }

private:
    Lattice lattice_;
    std::size_t species_;
    double slots_;
    bool is_watched_;
    Drift drift_;
    std::vector<std::vector<double>> roughness_;
};

}  // namespace

ObservableType coarsening_observable() {
    return {.name = "coarsening",
            .make = make_observable<CoarseningObservable>,
            .presence = ObservableType::Presence::for_steady_state,
            .since = 130,
            .needs_steady_state = false};
}

}  // namespace rpswave
