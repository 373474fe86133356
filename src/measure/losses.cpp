#include "rpswave/measure/losses.hpp"

#include <algorithm>

#include "rpswave/measure/late_laws.hpp"
#include "rpswave/measure/loss_timing.hpp"

namespace rpswave {
namespace {

/// The numbers are stored in result files.
enum class LossTimeStatus { found, short_record, before_record, can_return, not_measured, too_few };

/// What a realisation adds for each species. Times are in intervals from the first sample.
enum LossTerm : std::size_t {
    is_lost,
    time_lost,
    time_squared,
    is_lost_coarsely,
    time_lost_coarsely,
    early_excess,
    is_undecided,
    is_before_record,
    loss_terms
};

class LossesObservable final : public Observable {
public:
    explicit LossesObservable(const Measurement& measurement)
        : measurement_(measurement),
          system_(measurement_.system),
          survival_("survival_laws", measurement),
          losses_("losses", system_.species * loss_terms) {}

    std::vector<Schema> schemas() const override { return {losses_.schema(), survival_.schema()}; }

    void add(const Realisation& realisation, Tally& tally) override {
        const Census& census = realisation.census;
        survival_.add(
            [&](std::size_t species, std::size_t sample, std::size_t) {
                return is_present(census.totals(species)[sample]) ? 1 : 0;
            },
            tally);
        std::array<double, content_count> supply{};
        supply[vacancy] = system_.slots();
        for (std::size_t species = 0; species < system_.species; ++species) {
            supply[vacancy] -= supply[species] = census.totals(species).back();
        }
        const Prospects prospects = system_.prospects_of(supply);
        std::vector<double> terms(system_.species * loss_terms);
        for (std::size_t species = 0; species < system_.species; ++species) {
            const auto own = std::span(terms).subspan(species * loss_terms, loss_terms);
            if (is_present(supply[species]) ? prospects.can_fall[species]
                                            : prospects.can_rise[species]) {
                own[is_undecided] = 1;
            } else if (!is_present(supply[species])) {
                time_loss(species, census.totals(species), own);
            }
        }
        tally.add(losses_, terms);
    }

    void report(const PointSums& sums, Row& row) const override {
        const Resamples means = losses_.resample(sums);
        for (std::size_t species = 0; !means.whole.empty() && species < system_.species;
             ++species) {
            row.set("survival_exponent", survival_.exponent(sums, species, 1), species);
            const LossTimeStatus status = status_of(means, species);
            row.at("loss_time_status", species) = static_cast<int>(status);
            if (status == LossTimeStatus::found) {
                put_time(means, species, row);
            }
        }
    }

private:
    double burn_in_intervals() const {
        return measurement_.sampling.burn_in / measurement_.sampling.interval;
    }

    /// Midway after the last of every `step`-th sample that has the species.
    double last_vanishing(std::span<const double> totals, std::size_t step) const {
        for (std::size_t sample = (totals.size() - 1) / step * step + step; sample > 0;) {
            if (is_present(totals[sample -= step])) {
                return static_cast<double>(sample) + static_cast<double>(step) / 2;
            }
        }
        return -burn_in_intervals() / 2;
    }

    void time_loss(std::size_t species, std::span<const double> totals,
                   std::span<double> terms) const {
        const double time = last_vanishing(totals, 1);
        const bool can_reappear = system_.can_reappear(static_cast<Content>(species));
        if (time <= 0 && burn_in_intervals() > 1 &&
            (can_reappear || measurement_.start_densities[species] > 0)) {
            terms[is_before_record] = 1;
            return;
        }
        if (time <= 0 && measurement_.start_densities[species] == 0) {
            return;  // it was never there
        }
        terms[is_lost] = 1;
        terms[time_lost] = time;
        terms[time_squared] = square(time);
        // Every second sample misses about twice as many brief appearances, which shows their
        // effect.
        const double coarse_time = can_reappear ? last_vanishing(totals, 2) : time;
        if (coarse_time > 0 || measurement_.start_densities[species] > 0) {
            terms[is_lost_coarsely] = 1;
            terms[time_lost_coarsely] = coarse_time;
        }
        const double from_zero = time + burn_in_intervals();
        terms[early_excess] = from_zero < 1 ? 1 : from_zero < 2 ? -1 : 0;
    }

    LossTimeStatus status_of(const Resamples& means, std::size_t species) const {
        const double* const own = &means.whole[species * loss_terms];
        std::array<double, content_count> of_empty{};
        of_empty[vacancy] = system_.slots();
        if (own[is_undecided] > 0) {
            return system_.prospects_of(of_empty).can_rise[species] ? LossTimeStatus::can_return
                                                                    : LossTimeStatus::short_record;
        }
        if (own[is_before_record] > 0) {
            return LossTimeStatus::before_record;
        }
        const double lost = std::round(own[is_lost] * means.realisations);
        const double error = means
                                 .estimate([&](const std::vector<double>& of) {
                                     return of[species * loss_terms + is_lost];
                                 })
                                 .error;
        // Tied losses count for fewer.
        const bool is_enough = own[is_lost_coarsely] > 0 &&
                               lost >= std::min(means.realisations, least_for_an_error) &&
                               !(least_for_an_error * square(error) > square(own[is_lost]));
        return is_enough ? LossTimeStatus::found : LossTimeStatus::too_few;
    }

    void put_time(const Resamples& means, std::size_t species, Row& row) const {
        const auto among_lost = [&](const std::vector<double>& of, LossTerm term) {
            return of[species * loss_terms + term] / of[species * loss_terms + is_lost];
        };
        const auto missed_time = [&](const std::vector<double>& of) {
            return among_lost(of, time_lost) -
                   among_lost(of, time_lost_coarsely) / among_lost(of, is_lost_coarsely);
        };
        const auto [time, error] = means.estimate([&](const std::vector<double>& of) {
            return among_lost(of, time_lost) + missed_time(of);
        });
        const double scatter =
            std::sqrt(std::max(0.0, among_lost(means.whole, time_squared) -
                                        square(among_lost(means.whole, time_lost))));
        const double bias =
            std::hypot(midway_bias(scatter, std::max(0.0, among_lost(means.whole, early_excess))),
                       missed_time(means.whole) / 2);
        // Times are skewed, so few of them give an error that is too small when their mean is.
        constexpr double skew_allowance = 8;
        const double widening =
            1 + skew_allowance / (means.whole[species * loss_terms + is_lost] * means.realisations);
        const double interval = measurement_.sampling.interval;
        row.set("loss_time",
                {measurement_.sampling.burn_in + time * interval,
                 std::hypot(error * widening, bias) * interval},
                species);
        row.at("loss_time_bias", species) = bias * interval;
    }

    Measurement measurement_;
    const System& system_;
    LateLaws survival_;
    GroupedMeans losses_;
};

}  // namespace

ObservableType losses_observable() {
    auto columns =
        late_columns({{"survival_exponent",
                       "power of time that survival follows, from a quarter of the last time on"},
                      {"loss_time", "mean time at which it vanishes for good, where it does"}});
    columns.insert(columns.end(),
                   {{.name = "loss_time_bias",
                     .long_name = "the part of loss_time_error that is from the interval",
                     .per_species = true,
                     .since = 130},
                    {.name = "loss_time_status",
                     .long_name = "whether loss_time has a value, or why not",
                     .type = Column::Type::code,
                     .per_species = true,
                     .labels = {"found", "short_record", "before_record", "can_return",
                                "not_measured", "too_few"},
                     .blank = static_cast<double>(LossTimeStatus::not_measured),
                     .since = 130}});
    return {.name = "losses",
            .make = make_observable<LossesObservable>,
            .columns = columns,
            .later_sums = {{"losses", "losses", 130, true}},
            .presence = ObservableType::Presence::companion,
            .goes_with = {"extinction"},
            .since = 130,
            .needs_steady_state = false,
            .needs_cells = false,
            .spoilt_by = spoil_any,
            .of_free_fronts = {"survival_exponent"},
            .headline = {"loss_time", "survival_exponent"}};
}

}  // namespace rpswave
