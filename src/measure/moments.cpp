#include "rpswave/measure/moments.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "rpswave/measure/unseen.hpp"
#include "rpswave/stats/packs.hpp"

namespace rpswave {
namespace {

/// Densities scatter very little, so they are magnified about those of the start before squaring.
constexpr double density_gain = 0x1p30;

Means density_means(const Measurement& measurement) {
    return Means("density", {measurement.system.species}).with_exact_squares();
}

Means variance_means(const Measurement& measurement) {
    return Means("variance", {measurement.system.species + 1}).of(Terms::products);
}

std::vector<Shortfall> strong_ties(const Row& row) {
    if (!(row["effective_realisations"] * Tie::most_measured < row.realisations())) {
        return {};
    }
    return {{"density",
             fmt::format(
                 "the packs are so tied that {:.0f} realisations are worth about {:g} independent "
                 "ones; the errors allow for that, but engine = pairs may give smaller ones sooner",
                 row.realisations(), round_to_digits(row["effective_realisations"], 2))}};
}

class MomentsObservable final : public Observable {
public:
    explicit MomentsObservable(const Measurement& measurement)
        : measurement_(measurement),
          centres_(measurement.system.start_densities),
          capacity_(measurement.system.capacity),
          density_(density_means(measurement)),
          variance_(variance_means(measurement)) {}

    std::vector<Schema> schemas() const override {
        return {events_,
                density_.schemas()[0],
                density_.schemas()[1],
                variance_.schemas()[0],
                variance_.schemas()[1],
                work_.schemas()[0],
                work_.schemas()[1]};
    }

    void add(const Realisation& realisation, Tally& tally) override {
        std::vector<double> magnified(centres_.size());
        std::vector<double> variances(centres_.size() + 1);  // the last is their mean
        for (std::size_t species = 0; species < centres_.size(); ++species) {
            magnified[species] =
                (realisation.census.mean(species) / capacity_ - centres_[species]) * density_gain;
            variances[species] = realisation.census.variance(species) / capacity_;
            variances.back() += variances[species] / static_cast<double>(centres_.size());
        }
        tally.count(events_, std::array{realisation.events});
        tally.add(work_, std::array{static_cast<double>(realisation.events)});
        tally.add(density_, magnified);
        tally.add(variance_, variances);
    }

    void report(const PointSums& sums, Row& row) const override {
        const NamedSums* events = sums.find(events_);
        const std::uint64_t count = events != nullptr ? events->realisations : 0;
        row["realisations"] = static_cast<double>(count);
        row["events"] = events != nullptr ? events->value(0) : 0;

        const auto densities = density_.estimates(sums, 1 / density_gain);
        const auto variances = variance_.estimates(sums);
        const auto independent = density_.independent_estimates(sums, 1 / density_gain);
        const auto independent_variances = variance_.independent_estimates(sums);
        const RareEvents rare = rare_events_of(density_, measurement_, sums);
        const auto variance_at = [&](std::size_t place) {
            // Independent slots give ξ a variance of at most this.
            constexpr double of_slots = 0.25;
            return rare_events_of(variance_, measurement_, sums, infinity)
                .covering(variances[place], independent_variances[place].error, of_slots);
        };
        bool is_empty = true;
        for (std::size_t species = 0; species < centres_.size(); ++species) {
            // Rounding about the centre must not make an extinct species negative.
            const double density =
                std::clamp(centres_[species] + densities[species].value, 0.0, 1.0);
            is_empty = is_empty && density < 1e-15;
            double error = densities[species].error;
            if (error > 0) {
                error = std::max(error, lasting_individual(species) / row.realisations());
            }
            row.set("density",
                    rare.covering({density, error}, independent[species].error,
                                  unseen_density(measurement_, species, density)),
                    species);
            row.set("variance", variance_at(species), species);
        }
        row.set("mean_variance", variance_at(centres_.size()));
        if (packs_for_errors(sums, count).packs > 0) {
            row["inflation"] = square(variances.back().error / independent_variances.back().error);
        } else if (const Tie& tie = measurement_.tie;
                   measurement_.stochastic && row.realisations() > 1) {
            if (tie.is_measured) {
                row["inflation"] =
                    std::fmax(inflation_within_packs(sums, count, Terms::counts),
                              inflation_within_packs(sums, count, Terms::lagged_products));
            }
            row.raise(flag_if(tie.is_measured ? !(row["inflation"] <= Tie::most_measured)
                                              : tie.inflation(variances.back().value, capacity_) >
                                                    Tie::most_inflation,
                              tied_packs));
        }
        // Tied packs whose ties are not known are worth an unknown number.
        if (measurement_.stochastic && (row.flags() & tied_packs) == 0) {
            row["effective_realisations"] =
                row.realisations() / std::fmax(1, observed_inflation(measurement_, sums));
        }
        row["unfinished_realisations"] = static_cast<double>(measurement_.unfinished);
        row.raise(flag_if(
            measurement_.unfinished > 0 && work_depends_on_outcome(sums, row.realisations()),
            unfinished));
        row.raise(flag_if(is_empty, empty_lattice) |
                  flag_if(measurement_.stochastic && row.realisations() < least_for_an_error,
                          few_realisations));
    }

private:
    /// A species that can be lost for good may outlast the record in a realisation too rare to
    /// have been seen. That adds this density at least.
    double lasting_individual(std::size_t species) const {
        const System& system = measurement_.system;
        return system.can_reappear(static_cast<Content>(species)) ? 0 : 1 / system.slots();
    }

    /// A stop catches the slowest realisations. That is no bias while all take about as long.
    bool work_depends_on_outcome(const PointSums& sums, double realisations) const {
        constexpr double most_scatter = 0.25;
        const Estimate events = work_.independent_estimates(sums)[0];
        return events.error * std::sqrt(realisations) > most_scatter * events.value;
    }

    Measurement measurement_;
    std::vector<double> centres_;
    double capacity_;

    Schema events_{"events", 1, {1}, {0}};
    Means density_, variance_;
    Means work_{"events_scatter", {1}};
};

}  // namespace

double observed_inflation(const Measurement& measurement, const PointSums& sums) {
    const NamedSums* found = sums.find(density_means(measurement).schema());
    if (found == nullptr || packs_for_errors(sums, found->realisations).packs == 0) {
        return inflation_within_packs(sums, found != nullptr ? found->realisations : 0,
                                      Terms::counts);
    }
    double most = not_a_number;
    for (const Means& means : {density_means(measurement), variance_means(measurement)}) {
        const auto independent = means.independent_estimates(sums);
        const auto tied = means.estimates(sums);
        for (std::size_t at = 0; at < tied.size(); ++at) {
            most = independent[at].error > 0
                       ? std::fmax(most, square(tied[at].error / independent[at].error))
                       : most;
        }
    }
    return most;
}

Estimate variance_between_records(const Measurement& measurement, const PointSums& sums,
                                  std::size_t species) {
    const Means means = density_means(measurement);
    const double count = rare_events_of(means, measurement, sums).realisations;
    const double variance =
        square(means.independent_estimates(sums, 1 / density_gain)[species].error) * count *
        measurement.system.slots();
    return {variance, variance * std::sqrt(2 / (count - 1))};
}

ObservableType moments_observable() {
    ObservableType type{
        .name = "moments",
        .make = make_observable<MomentsObservable>,
        .columns = {{"realisations", "realisations in the averages", Column::Type::count},
                    {"events", "real events in those realisations"},
                    {"inflation",
                     "variance of a pack's mean_variance over that of independent realisations"}},
        .presence = ObservableType::Presence::always,
        .needs_steady_state = false,
        .needs_cells = false,
        .shortfalls = strong_ties};
    for (const Column& column :
         {Column{.name = "density", .long_name = "mean of S/N", .per_species = true},
          Column{.name = "variance",
          .long_name = "variance of xi about the record's mean",
          .per_species = true},
          Column{"mean_variance", "variance averaged over species"}}) {
        std::ranges::copy(with_error(column), std::back_inserter(type.columns));
    }
    type.columns.push_back({.name = "unfinished_realisations",
                            .long_name = "realisations that a stopped job has begun",
                            .type = Column::Type::count,
                            .since = 130});
    type.columns.push_back(
        {.name = "effective_realisations",
         .long_name = "independent realisations that its densities and variances are worth",
         .since = 130});
    return type;
}

}  // namespace rpswave
