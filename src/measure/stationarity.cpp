#include "rpswave/measure/stationarity.hpp"

#include <algorithm>
#include <cmath>

namespace rpswave {
namespace {

class CensusStationarity final : public Observable {
public:
    explicit CensusStationarity(const Measurement& measurement)
        : species_(measurement.system.species),
          slots_(measurement.system.slots()),
          checks_(measurement, 2 * species_) {}

    std::vector<Schema> schemas() const override { return checks_.schemas(); }

    void add(const Realisation& realisation, Tally& tally) override {
        std::vector<std::vector<double>> series(2 * species_);
        for (std::size_t species = 0; species < species_; ++species) {
            for (const double total : realisation.census.totals(species)) {
                series[2 * species].push_back(total / std::sqrt(slots_));
            }
            for (const double spread : realisation.census.spreads(species)) {
                series[2 * species + 1].push_back(std::sqrt(spread / slots_));
            }
        }
        checks_.add(realisation.census,
                    std::vector<std::span<const double>>(series.begin(), series.end()), tally);
    }

    void report(const PointSums& sums, Row& row) const override { row.raise(checks_.flags(sums)); }

private:
    std::size_t species_;
    double slots_;
    Stationarity checks_;
};

}  // namespace

ObservableType stationarity_observable() {
    return {.name = "stationarity",
            .make = make_observable<CensusStationarity>,
            .presence = ObservableType::Presence::for_steady_state,
            .needs_steady_state = false,
            .checks_steady_state = true};
}

Stationarity::Stationarity(const Measurement& measurement, std::size_t watched)
    : stochastic_(measurement.stochastic), drift_("changes", watched) {
    for (Content species = 0; species < measurement.system.species; ++species) {
        can_reappear_.push_back(measurement.system.can_reappear(species));
    }
}

std::vector<Schema> Stationarity::schemas() const {
    auto schemas = drift_.schemas();
    schemas.push_back(losses_);
    return schemas;
}

void Stationarity::add(const Census& census, std::span<const std::span<const double>> watched,
                       Tally& tally) const {
    std::size_t lost = 0;
    for (std::size_t species = 0; species < can_reappear_.size(); ++species) {
        // One that can come back counts as lost only if it stays away.
        const auto totals = census.totals(species);
        const auto late =
            totals.subspan(can_reappear_[species] ? totals.size() / 2 : totals.size() - 1);
        lost += std::ranges::all_of(late, [](double total) { return total < 0.5; }) ? 1U : 0U;
    }
    std::array<std::uint64_t, 2> losses{};
    losses[lost == can_reappear_.size() ? 0 : 1] = lost > 0 ? 1 : 0;
    tally.count(losses_, losses);

    drift_.add(watched, tally);
}

Flags Stationarity::flags(const PointSums& sums) const {
    const NamedSums* losses = sums.find(losses_);
    if (losses == nullptr || !stochastic_) {
        return 0;
    }
    return flag_if(losses->value(0) > 0, empty_lattice) | flag_if(losses->value(1) > 0, extinct) |
           flag_if(drift_.is_seen(sums), drifting);
}

}  // namespace rpswave
