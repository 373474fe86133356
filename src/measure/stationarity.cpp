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

    void report(const PointSums& sums, Row& row) const override {
        // A realisation that dies adds the square of a species' whole total to its variance at k =
        // 0.
        double leverage = 1;
        for (std::size_t species = 0; species < species_; ++species) {
            leverage = std::fmax(leverage, slots_ * square(row.at("density", species)) /
                                               row.at("variance", species));
        }
        checks_.report(sums, {.share = harmless_move / leverage}, row);
    }

private:
    std::size_t species_;
    double slots_;
    Stationarity checks_;
};

}  // namespace

ObservableType stationarity_observable() {
    return {.name = "stationarity",
            .make = make_observable<CensusStationarity>,
            .columns = Stationarity::columns(),
            .presence = ObservableType::Presence::for_steady_state,
            .needs_steady_state = false,
            .checks_steady_state = true,
            .shortfalls = Stationarity::shortfalls};
}

Stationarity::Stationarity(const Measurement& measurement, std::size_t watched)
    : system_(measurement.system),
      stochastic_(measurement.stochastic),
      is_sparse_(measurement.is_sparse),
      drift_("changes", watched) {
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
    std::vector<bool> is_safe(system_.species);
    if (is_sparse_) {
        // A content that is present is taken to be plentiful, as it may well grow.
        std::array<double, content_count> supply{};
        double individuals = 0;
        for (std::size_t species = 0; species < is_safe.size(); ++species) {
            const double total = census.totals(species).back();
            supply[species] = total > 0 ? infinity : 0;
            individuals += total;
        }
        supply[vacancy] = individuals < system_.slots() ? infinity : 0;
        const Prospects prospects = system_.prospects_of(supply);
        for (std::size_t species = 0; species < is_safe.size(); ++species) {
            is_safe[species] = supply[species] > 0 || prospects.can_rise[species];
        }
    }
    std::size_t lost = 0;
    for (std::size_t species = 0; species < can_reappear_.size(); ++species) {
        // One that can come back counts as lost only if it stays away.
        const auto totals = census.totals(species);
        const auto late =
            totals.subspan(can_reappear_[species] ? totals.size() / 2 : totals.size() - 1);
        lost +=
            !is_safe[species] && std::ranges::all_of(late, [](double total) { return total < 0.5; })
                ? 1U
                : 0U;
    }
    std::array<std::uint64_t, 2> losses{};
    losses[lost == can_reappear_.size() ? 0 : 1] = lost > 0 ? 1 : 0;
    tally.count(losses_, losses);

    drift_.add(watched, tally);
}

void Stationarity::report(const PointSums& sums, const Harmless& harmless, Row& row) const {
    const NamedSums* losses = sums.find(losses_);
    if (losses == nullptr || !stochastic_) {
        return;
    }
    const double empty = row["empty_realisations"] = losses->value(0);
    const double partly = row["extinct_realisations"] = losses->value(1);
    if (empty - harmless.empty + partly >
        harmless.share * static_cast<double>(losses->realisations)) {
        row.raise(flag_if(empty > 0, empty_lattice) | flag_if(partly > 0, extinct));
    }
    row.raise(flag_if(drift_.is_seen(sums), drifting));
}

std::vector<Column> Stationarity::columns() {
    return {{.name = "empty_realisations",
             .long_name = "realisations that lose every species",
             .type = Column::Type::count,
             .since = 130},
            {.name = "extinct_realisations",
             .long_name = "realisations that lose some species but not all",
             .type = Column::Type::count,
             .since = 130}};
}

std::vector<Shortfall> Stationarity::shortfalls(const Row& row) {
    if (row["empty_realisations"] + row["extinct_realisations"] == 0 ||
        (row.flags() & (empty_lattice | extinct)) != 0) {
        return {};
    }
    return {{"density",
             "a few realisations lose a species, but too few to move any number by over 2%; "
             "empty_realisations and extinct_realisations count them"}};
}

}  // namespace rpswave
