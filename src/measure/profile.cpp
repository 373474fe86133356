#include "rpswave/measure/profile.hpp"

#include <algorithm>
#include <bit>

#include "rpswave/measure/late_laws.hpp"
#include "rpswave/measure/unseen.hpp"

namespace rpswave {
namespace {

class ProfileObservable final : public Observable {
public:
    explicit ProfileObservable(const Measurement& measurement)
        : measurement_(measurement),
          species_(measurement.system.species),
          side_(measurement.system.lattice.side),
          samples_(measurement.samples),
          profile_("profile", {side_, species_, samples_}, {}, true),
          spread_("spread", species_ * samples_ * 2, {}, true),
          laws_("spread_laws", measurement, true) {}

    std::vector<Schema> schemas() const override {
        return {laws_.schema(), spread_.schema(), profile_.schemas()[0], profile_.schemas()[1]};
    }

    /// For each species Σ n r² in cells, and then its stretch in each block. Last are the counts
    /// [x][species], summed over y; those outside the stretch are 0, and are not written.
    std::size_t series_count() const override { return species_ * (2 + side_); }

    void look(const SnapshotBlock& block, Series series) override {
        const Lattice& lattice = measurement_.system.lattice;
        for (std::size_t cell = distances_.size(); cell < lattice.cells(); ++cell) {
            distances_.push_back(squared_distance_from_centre(lattice, cell));
        }
        for (std::size_t species = 0; species < species_; ++species) {
            std::array<double, block_times> moments{};
            const auto [first, end] = occupied_stretch(block, species);
            std::ranges::copy(std::array{static_cast<double>(first), static_cast<double>(end)},
                              series.at(species_ + species, block));
            for (std::size_t x = first; x < end; ++x) {
                std::array<double, block_times> sums{};
                for (std::size_t cell = x; cell < distances_.size(); cell += side_) {
                    const double* const counts =
                        block.counts + (cell * species_ + species) * block_times;
                    for (std::size_t time = 0; time < block_times; ++time) {
                        sums[time] += counts[time];
                        moments[time] += counts[time] * distances_[cell];
                    }
                }
                std::ranges::copy(sums, series.at(species_ * (2 + x) + species, block));
            }
            std::ranges::copy(moments, series.at(species, block));
        }
    }

    void add(const Realisation& realisation, Tally& tally) override {
        add_counts(realisation.series, tally);
        // Both are per slot, which keeps them within the sums' range.
        const auto term = [&](std::size_t species, std::size_t sample, std::size_t part) {
            return (part == 0 ? realisation.series[species]
                              : realisation.census.totals(species))[sample] /
                   measurement_.system.slots();
        };
        std::vector<double> moments(samples_ * species_ * 2);
        for (std::size_t at = 0; at < moments.size(); ++at) {
            moments[at] = term(at / 2 % species_, at / 2 / species_, at % 2);
        }
        tally.add(spread_, moments);
        laws_.add(term, tally);
    }

    void report(const PointSums& sums, Row& row) const override {
        const double one_step = 1 / measurement_.system.slots();
        for (std::size_t species = 0; species < species_; ++species) {
            row.set("spread_exponent", laws_.exponent(sums, species, one_step), species);
        }
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        put_estimates("profile", densities(sums), arrays);
        const Resamples means = spread_.resample(sums);
        const double area = square(measurement_.length / static_cast<double>(side_));
        std::vector<Estimate> spreads(samples_ * species_);
        for (std::size_t at = 0; at < spreads.size(); ++at) {
            // With fewer carriers than an error needs, the mean count is uncertain by a third.
            const auto [count, error] =
                means.estimate([&](const std::vector<double>& of) { return of[2 * at + 1]; });
            if (!(least_for_an_error * square(error) > square(count))) {
                spreads[at] = means.estimate([&](const std::vector<double>& of) {
                    return area * of[2 * at] / of[2 * at + 1];
                });
            }
            if (!is_certain(at / species_)) {
                spreads[at] =
                    widened(spreads[at],
                            2 * area / (means.realisations * count * measurement_.system.slots()));
            }
        }
        put_estimates("spread", spreads, arrays);
    }

private:
    /// The first x at which a block has the species, and that after the last.
    std::pair<std::size_t, std::size_t> occupied_stretch(const SnapshotBlock& block,
                                                         std::size_t species) const {
        const auto is_empty = [&](std::size_t x) {
            std::uint64_t bits = 0;
            for (std::size_t cell = x; cell < distances_.size(); cell += side_) {
                for (const double count : std::span(
                         block.counts + (cell * species_ + species) * block_times, block_times)) {
                    bits |= std::bit_cast<std::uint64_t>(count);
                }
            }
            return bits == 0;
        };
        std::size_t first = 0;
        std::size_t end = side_;
        while (first < end && is_empty(first)) {
            ++first;
        }
        while (first < end && is_empty(end - 1)) {
            --end;
        }
        return {first, end};
    }

    void add_counts(const Series& series, Tally& tally) {
        terms_.resize(side_ * species_ * samples_);
        filled_.clear();
        for (std::size_t species = 0; species < species_; ++species) {
            for (std::size_t first = 0; first < samples_; first += block_times) {
                const double* const stretch = series.at(species_ + species, {first, nullptr});
                for (auto x = static_cast<std::size_t>(stretch[0]);
                     x < static_cast<std::size_t>(stretch[1]); ++x) {
                    const std::size_t row = x * species_ + species;
                    const auto counts = series[2 * species_ + row];
                    for (std::size_t sample = first;
                         sample < std::min(samples_, first + block_times); ++sample) {
                        if (counts[sample] != 0) {
                            terms_[filled_.emplace_back(row * samples_ + sample)] = counts[sample];
                        }
                    }
                }
            }
        }
        // One by one, a term costs about this many times as much.
        constexpr std::size_t sparse_cost = 4;
        if (sparse_cost * filled_.size() < terms_.size()) {
            tally.add_sparse(profile_, terms_, filled_);
        } else {
            tally.add(profile_, terms_);
        }
        for (const std::size_t place : filled_) {
            terms_[place] = 0;
        }
    }

    bool is_certain(std::size_t sample) const {
        return measurement_.sampling.time(sample) == 0 && !measurement_.starts_at_random;
    }

    /// [time][species][x]
    std::vector<Estimate> densities(const PointSums& sums) const {
        const double unit = static_cast<double>(side_) / measurement_.system.slots();
        const auto means = profile_.estimates(sums, unit);
        const auto independent = profile_.independent_estimates(sums, unit);
        const RareEvents rare = rare_events_of(profile_, measurement_, sums);
        std::vector<Estimate> ordered(means.size());
        for (std::size_t at = 0; at < means.size(); ++at) {
            const std::size_t sample = at % samples_;
            ordered[(sample * species_ + at / samples_ % species_) * side_ +
                    at / samples_ / species_] =
                is_certain(sample) ? means[at] : rare.covering(means[at], independent[at].error, 1);
        }
        return ordered;
    }

    Measurement measurement_;
    std::size_t species_, side_, samples_;
    Means profile_;
    GroupedMeans spread_;  ///< [time][species]: Σ n r², and Σ n
    LateLaws laws_;
    std::vector<double> distances_, terms_;
    std::vector<std::size_t> filled_;  ///< the terms that are not 0
};

std::vector<Shortfall> why_no_exponent(const Row& row) {
    for (std::size_t species = 0; species < row.columns().width(row.columns()["spread_exponent"]);
         ++species) {
        if (!std::isnan(row.at("spread_exponent", species))) {
            return {};
        }
    }
    return {{"spread_exponent",
             "there is no spread_exponent; it needs several cells, a sample near a quarter of the "
             "last time, and enough realisations that survive to know the spread to a quarter"}};
}

}  // namespace

ObservableType profile_observable() {
    auto arrays = array_with_error({"profile", "mean density along x", {"time", "species", "x"}});
    std::ranges::copy(
        array_with_error({"spread", "mean squared distance from the centre", {"time", "species"}}),
        std::back_inserter(arrays));
    return {.name = "profile",
            .make = make_observable<ProfileObservable>,
            .columns = late_columns(
                {{"spread_exponent",
                  "power of time that spread follows, from a quarter of the last time on"}}),
            .arrays = arrays,
            .later_sums = {{"profile", "spread_laws", 130}},
            .presence = ObservableType::Presence::on_request,
            .since = 130,
            .needs_steady_state = false,
            .keeps_each_x = true,
            .spoilt_by = spoil_any,
            .of_free_fronts = {"spread", "spread_exponent"},
            .headline = {"spread_exponent"},
            .shortfalls = why_no_exponent};
}

}  // namespace rpswave
