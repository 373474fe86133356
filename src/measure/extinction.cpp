#include "rpswave/measure/extinction.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/measure/loss_timing.hpp"
#include "rpswave/measure/unseen.hpp"
#include "rpswave/support/numbers.hpp"

namespace rpswave {
namespace {

/// What a record tells of its first loss. The numbers are stored in result files.
enum class LossStatus { found, short_record, before_record, can_return, not_measured };

constexpr std::size_t loss_outcomes = 4;

struct FirstLoss {
    LossStatus status = LossStatus::short_record;
    double intervals = 0;  ///< from time 0
};

class ExtinctionObservable final : public Observable {
public:
    explicit ExtinctionObservable(const Measurement& measurement)
        : measurement_(measurement),
          sampling_(measurement.sampling),
          samples_(measurement.samples),
          species_(measurement.system.species),
          time_("extinction_time", {1}),
          last_("final_survival", {species_ + 1}),
          presence_("survival", {samples_, species_ + 1}, {}, true) {
        for (Content species = 0; species < static_cast<Content>(species_); ++species) {
            can_reappear_.push_back(measurement.system.can_reappear(species));
        }
    }

    std::vector<Schema> schemas() const override {
        std::vector<Schema> schemas{outcomes_, early_, never_present_};
        for (const Means* means : {&time_, &last_, &presence_}) {
            std::ranges::copy(means->schemas(), std::back_inserter(schemas));
        }
        return schemas;
    }

    void add(const Realisation& realisation, Tally& tally) override {
        // For each time: every species, and then all of them together.
        const std::size_t width = species_ + 1;
        std::vector<double> present(samples_ * width, 1.0);
        for (std::size_t species = 0; species < species_; ++species) {
            const auto totals = realisation.census.totals(species);
            for (std::size_t time = 0; time < samples_; ++time) {
                if (!is_present(totals[time])) {
                    present[time * width + species] = present[time * width + species_] = 0;
                }
            }
        }
        tally.add(presence_, present);
        tally.add(last_, std::span(present).last(width));
        tally.count(never_present_, std::array<std::uint64_t, 1>{
                                        lacks_a_species_throughout(realisation.census) ? 1U : 0U});

        const FirstLoss loss = first_loss(realisation.census);
        std::array<std::uint64_t, loss_outcomes> outcome{};
        outcome.at(static_cast<std::size_t>(loss.status)) = 1;
        tally.count(outcomes_, outcome);
        tally.add(time_, {&loss.intervals, 1});
        // A species that is missing at time 0 is timed exactly.
        const bool is_timed = loss.status == LossStatus::found && loss.intervals > 0;
        const auto one_if = [](bool holds) { return std::uint64_t{holds ? 1U : 0U}; };
        tally.count(early_,
                    std::array{one_if(is_timed && loss.intervals < 1),
                               one_if(is_timed && loss.intervals >= 1 && loss.intervals < 2)});
    }

    void report(const PointSums& sums, Row& row) const override {
        const NamedSums* outcomes = sums.find(outcomes_);
        if (outcomes == nullptr) {
            return;
        }
        const auto last = shares_of(last_, sums);
        for (std::size_t species = 0; species < species_; ++species) {
            row.set("final_survival", last[species], species);
        }
        row.set("loss_chance", {1 - last.back().value, last.back().error});
        if (const NamedSums* never = sums.find(never_present_)) {
            row["never_present_realisations"] = never->value(0);
        }
        std::size_t worst = loss_outcomes - 1;
        while (worst > 0 && outcomes->value(worst) == 0) {
            --worst;
        }
        row.set_code("extinction_time_status", static_cast<LossStatus>(worst));
        if (static_cast<LossStatus>(worst) == LossStatus::found) {
            put_mean_time(sums, static_cast<double>(outcomes->realisations), row);
        }
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        std::vector<Estimate> survival;
        std::vector<Estimate> coexistence;
        const auto shares = shares_of(presence_, sums);
        for (std::size_t i = 0; i < shares.size(); ++i) {
            (i % (species_ + 1) < species_ ? survival : coexistence).push_back(shares[i]);
        }
        put_estimates("survival", survival, arrays);
        put_estimates("coexistence", coexistence, arrays);
    }

private:
    std::vector<Estimate> shares_of(const Means& means, const PointSums& sums) const {
        auto shares = means.estimates(sums);
        const auto independent = means.independent_estimates(sums);
        const RareEvents rare = rare_events_of(means, measurement_, sums);
        for (std::size_t at = 0; at < shares.size(); ++at) {
            shares[at] = rare.covering(shares[at], independent[at].error, 1);
        }
        return shares;
    }

    /// Whether only species that the start lacks, and that no sample shows, are missing at the end.
    bool lacks_a_species_throughout(const Census& census) const {
        bool lacks_one = false;
        for (std::size_t species = 0; species < species_; ++species) {
            const auto totals = census.totals(species);
            if (!is_present(totals.back())) {
                if (measurement_.start_densities[species] > 0 ||
                    std::ranges::any_of(totals, is_present)) {
                    return false;
                }
                lacks_one = true;
            }
        }
        return lacks_one;
    }

    FirstLoss first_loss(const Census& census) const {
        std::size_t first = samples_;
        bool can_return = false;
        for (std::size_t species = 0; species < species_; ++species) {
            const auto totals = census.totals(species);
            // One that has yet to appear is not lost.
            const auto from =
                can_reappear_[species] ? std::ranges::find_if(totals, is_present) : totals.begin();
            const auto gone = static_cast<std::size_t>(
                std::find_if_not(from, totals.end(), is_present) - totals.begin());
            if (gone < first) {
                first = gone;
                can_return = can_reappear_[species];
            }
        }
        const double burn_in = sampling_.burn_in / sampling_.interval;
        if (first == samples_) {
            return {LossStatus::short_record};
        }
        if (can_return) {
            return {LossStatus::can_return};
        }
        if (first == 0) {
            return burn_in <= 1 ? FirstLoss{LossStatus::found, burn_in / 2}
                                : FirstLoss{LossStatus::before_record};
        }
        // The sums have room for that many, and a double would no longer resolve an interval.
        return {LossStatus::found, std::min(0x1p58, burn_in + static_cast<double>(first) - 0.5)};
    }

    void put_mean_time(const PointSums& sums, double realisations, Row& row) const {
        const double independent = time_.independent_estimates(sums)[0].error;
        const Estimate mean = rare_events_of(time_, measurement_, sums, infinity)
                                  .covering(time_.estimates(sums)[0], independent, 0);
        // The work of release 1.2.0 did not count them.
        const NamedSums* early = sums.find(early_);
        const double crowd = early != nullptr ? std::max(0.0, early->value(0) - early->value(1)) /
                                                    static_cast<double>(early->realisations)
                             : mean.value < 2 * independent * std::sqrt(realisations) ? 1
                                                                                      : 0;
        const double bias = midway_bias(independent * std::sqrt(realisations), crowd);
        row.set("extinction_time", {mean.value * sampling_.interval,
                                    std::hypot(mean.error, bias) * sampling_.interval});
        row["extinction_time_bias"] = bias * sampling_.interval;
    }

    Measurement measurement_;
    Sampling sampling_;
    std::size_t samples_, species_;
    std::vector<bool> can_reappear_;
    Schema outcomes_{"first_losses", 1, {loss_outcomes}, {0}};
    Schema early_{"early_losses", 1, {2}, {0}};  ///< in the first interval, and in the second
    Schema never_present_{"never_present", 1, {1}, {0}};
    Means time_, last_, presence_;
};

std::string why_no_extinction_time(const Row& row) {
    switch (row.code<LossStatus>("extinction_time_status")) {
        case LossStatus::short_record:
            return "the records are too short for a mean extinction_time, since some end with no "
                   "species lost; use more samples or a longer interval, unless the lattice can "
                   "jam with every species alive";
        case LossStatus::before_record:
            return "there is no extinction_time, since a species was lost before the first sample; "
                   "use burn-in = 0";
        case LossStatus::can_return:
            return "there is no extinction_time, since a lost species can come back, and samples "
                   "would miss its brief absences";
        default:
            return "";
    }
}

std::vector<Shortfall> extinction_shortfalls(const Row& row) {
    std::vector<Shortfall> shortfalls;
    if (const std::string reason = why_no_extinction_time(row); !reason.empty()) {
        shortfalls.push_back({"extinction_time", reason});
    }
    if (row["never_present_realisations"] > 0) {
        shortfalls.push_back(
            {"loss_chance",
             "loss_chance counts realisations in which a species never appeared in a sample, "
             "though nothing was lost in them; never_present_realisations says "
             "how many, and final_survival has each species apart"});
    }
    return shortfalls;
}

}  // namespace

ObservableType extinction_observable() {
    ObservableType type{
        .name = "extinction",
        .make = make_observable<ExtinctionObservable>,
        .arrays = array_with_error(
            {"survival", "share of realisations in which it is present", {"time", "species"}}),
        .later_sums = {{"extinction", "first_losses"}},
        .presence = ObservableType::Presence::on_request,
        .needs_steady_state = false,
        .needs_cells = false,
        .spoilt_by = spoil_any,
        .headline = {"loss_chance", "extinction_time"},
        .shortfalls = extinction_shortfalls};
    std::ranges::copy(
        array_with_error({"coexistence", "share of realisations with every species", {"time"}}),
        std::back_inserter(type.arrays));
    for (const Column& column :
         {Column{"extinction_time", "mean time from 0 to the first loss of a species"},
          Column{"loss_chance", "share of realisations that lack a species at the last time"},
          Column{.name = "final_survival",
          .long_name = "survival at the last time",
          .per_species = true}}) {
        std::ranges::copy(with_error(column), std::back_inserter(type.columns));
    }
    type.columns.push_back(
        {.name = "extinction_time_status",
         .long_name = "whether extinction_time has a value, or why not",
         .type = Column::Type::code,
         .labels = {"found", "short_record", "before_record", "can_return", "not_measured"},
         .blank = static_cast<double>(LossStatus::not_measured)});
    type.columns.push_back(
        {.name = "never_present_realisations",
         .long_name = "realisations in which a species that the start lacks is never seen",
         .type = Column::Type::count,
         .since = 130});
    type.columns.push_back(
        {.name = "extinction_time_bias",
         .long_name = "the part of extinction_time_error that is from the interval",
         .since = 130});
    return type;
}

}  // namespace rpswave
