#include "rpswave/measure/stationarity.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rpswave/stats/packs.hpp"
#include "rpswave/stats/student.hpp"

namespace rpswave {
namespace {

/// The record is cut in so many parts, and the first is compared with those of the second half.
/// The short ones show a brief transient.
constexpr std::array<std::size_t, 3> part_counts{2, 8, 64};

struct Change {
    double size = 0;
    double variance = 0;  ///< that it would have by chance, from the scatter of the later parts
};

Change change_of(std::span<const double> series, std::size_t parts) {
    const std::size_t length = series.size() / parts;
    if (length < 2) {
        return {};
    }
    const auto mean_from = [&](std::size_t first) {
        const auto part = series.subspan(first, length);
        return std::accumulate(part.begin(), part.end(), 0.0) / static_cast<double>(length);
    };
    std::vector<double> later;
    for (std::size_t part = 1; part <= parts / 2; ++part) {
        later.push_back(mean_from(series.size() - part * length));
    }
    const auto count = static_cast<double>(later.size());
    const double mean = std::accumulate(later.begin(), later.end(), 0.0) / count;
    double scatter = 0;
    for (const double value : later) {
        scatter += square(value - mean) / std::max(1.0, count - 1);
    }
    return {mean_from(0) - mean, scatter * (1 + 1 / count)};
}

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
    : stochastic_(measurement.stochastic), changes_("changes", {watched, part_counts.size(), 2}) {
    for (Content species = 0; species < measurement.system.species; ++species) {
        can_reappear_.push_back(measurement.system.can_reappear(species));
    }
}

std::vector<Schema> Stationarity::schemas() const {
    auto schemas = changes_.schemas();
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

    std::vector<double> terms;
    for (const auto& series : watched) {
        for (const std::size_t parts : part_counts) {
            Change change = change_of(series, parts);
            // The one later half has no scatter, so that of its four eighths stands in. If an
            // eighth's
            // mean has the variance v, its change has 1.25 v, and the change of a half has 0.5 v.
            if (parts == 2) {
                change.variance = change_of(series, 8).variance * 0.4;
            }
            terms.insert(terms.end(), {change.size, change.variance});
        }
    }
    tally.add(changes_, terms);
}

Flags Stationarity::flags(const PointSums& sums) const {
    const NamedSums* losses = sums.find(losses_);
    if (losses == nullptr || !stochastic_) {
        return 0;
    }
    return flag_if(losses->value(0) > 0, empty_lattice) | flag_if(losses->value(1) > 0, extinct) |
           flag_if(drifts(sums), drifting);
}

bool Stationarity::drifts(const PointSums& sums) const {
    const NamedSums* found = sums.find(changes_.schema());
    if (found == nullptr) {
        return false;
    }
    const auto realisations = static_cast<double>(found->realisations);
    const double packs = packs_for_errors(sums, found->realisations).packs;
    // Chance passes this once in 150,000 tries. The cap lets even two realisations show a clear
    // drift.
    constexpr double sigmas_of_drift = 4.5;
    constexpr double most_errors = 12;
    const double limit =
        std::min(most_errors, student_errors(sigmas_of_drift, packs > 0 ? packs : realisations));
    const auto changes = changes_.estimates(sums);
    for (std::size_t i = 0; i < changes.size(); i += 2) {
        // The scatter between records is too small for a skewed quantity whose mean came out low,
        // and that within them for a slow one.
        const double error =
            std::fmax(changes[i].error, std::sqrt(changes[i + 1].value / realisations));
        if (error > 1e-9 && std::abs(changes[i].value) > limit * error) {
            return true;
        }
    }
    return false;
}

}  // namespace rpswave
