#include "rpswave/measure/outliers.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "rpswave/support/ordered_sum.hpp"

// Each record gives a level and a swing for each species: the mean and the scatter of its total.
// Both are taken of the angle asin √density, in which independent slots scatter by 1 / (2 √slots)
// at any density. The sums are histograms of the two.
namespace rpswave {
namespace {

constexpr std::size_t level_bins = 96;
constexpr double level_step = std::numbers::pi / 2 / level_bins;
/// Each is √2 times as wide a swing as the last, from that of independent slots.
constexpr std::size_t swing_bins = 32;

// No steady state that we have tried has tails this long.
constexpr double far_level = 8;       ///< in usual swings
constexpr std::size_t far_swing = 5;  ///< in bins, or nearly six times the usual
/// Outliers matter once they add this share to the variance.
constexpr double least_weight = 0.2;
/// With more, the errors are sound, and any leak from one state to the other shows as drift.
constexpr double most_outliers = 64;

using Histogram = std::vector<double>;

std::size_t median_bin(const Histogram& counts, double all) {
    std::size_t bin = 0;
    for (double below = counts[0]; 2 * below < all; below += counts[bin]) {
        ++bin;
    }
    return bin;
}

/// How many are in the bins from `first` on, if they add enough. `size` is a bin's distance from
/// the usual, in usual swings.
double outliers_from(const Histogram& counts, double all, std::size_t first, const auto& size) {
    double count = 0;
    double weight = 0;
    for (std::size_t bin = first; bin < counts.size(); ++bin) {
        count += counts[bin];
        weight += counts[bin] * square(size(static_cast<double>(bin)));
    }
    return weight > least_weight * all ? count : 0;
}

class OutliersObservable final : public Observable {
public:
    explicit OutliersObservable(const Measurement& measurement)
        : species_(measurement.system.species),
          slots_(measurement.system.slots()),
          least_swing_(0.5 / std::sqrt(slots_)),
          stochastic_(measurement.stochastic),
          schema_{"levels_and_swings", 1, {species_, level_bins + swing_bins}, {0}} {}

    std::vector<Schema> schemas() const override { return {schema_}; }

    void add(const Realisation& realisation, Tally& tally) override {
        std::vector<std::size_t> places;
        bool is_empty = true;
        for (std::size_t species = 0; species < species_; ++species) {
            const auto totals = realisation.census.totals(species);
            const auto samples = static_cast<double>(totals.size());
            const double mean = ordered_sum(totals) / samples;
            double squares = 0;
            for (const double total : totals) {
                squares += square(total - mean);
            }
            const double scatter = std::sqrt(squares / samples);
            const double swing = (angle_of(mean + scatter) - angle_of(mean - scatter)) / 2;
            const std::size_t first = species * (level_bins + swing_bins);
            places.push_back(first + bin_of(angle_of(mean) / level_step, level_bins));
            places.push_back(first + level_bins +
                             bin_of(2 * std::log2(swing / least_swing_), swing_bins));
            is_empty = is_empty && mean == 0;
        }
        // Empty lattices have a flag of their own.
        tally.count_at(schema_, is_empty ? std::vector<std::size_t>{} : places);
    }

    void report(const PointSums& sums, Row& row) const override {
        const NamedSums* found = sums.find(schema_);
        double most = 0;
        for (std::size_t species = 0; found != nullptr && stochastic_ && species < species_;
             ++species) {
            Histogram counts(level_bins + swing_bins);
            for (std::size_t bin = 0; bin < counts.size(); ++bin) {
                counts[bin] = found->value(species * counts.size() + bin);
            }
            const auto middle = counts.begin() + level_bins;
            most = std::max(most, count_outliers({counts.begin(), middle}, {middle, counts.end()}));
        }
        row["outlier_realisations"] = most;
        row.raise(flag_if(most > 0 && most < most_outliers, outliers));
    }

private:
    double angle_of(double total) const {
        return std::asin(std::sqrt(std::clamp(total / slots_, 0.0, 1.0)));
    }

    static std::size_t bin_of(double place, std::size_t bins) {
        // The offset keeps round densities off the edges, where the processor's last digit would
        // decide.
        return static_cast<std::size_t>(
            std::clamp(place + 1e-6, 0.0, static_cast<double>(bins - 1)));
    }

    double count_outliers(const Histogram& levels, const Histogram& swings) const {
        const double all = ordered_sum(levels);
        if (all < least_for_an_error) {
            return 0;
        }
        const std::size_t usual_bin = median_bin(swings, all);
        const auto swing_of = [&](double bin) {
            return std::exp2((bin - static_cast<double>(usual_bin)) / 2);
        };

        const std::size_t centre = median_bin(levels, all);
        Histogram distances(level_bins);
        for (std::size_t bin = 0; bin < level_bins; ++bin) {
            distances[std::max(bin, centre) - std::min(bin, centre)] += levels[bin];
        }
        // In bins. Short records differ from each other by more than each swings.
        constexpr double median_to_scatter = 1.5;
        const double usual =
            std::max(least_swing_ * std::exp2(static_cast<double>(usual_bin + 1) / 2) / level_step,
                     median_to_scatter * static_cast<double>(median_bin(distances, all)));
        return std::max(
            outliers_from(swings, all, usual_bin + far_swing, swing_of),
            outliers_from(distances, all,
                          static_cast<std::size_t>(far_level * std::max(usual, 0.5)) + 2,
                          [&](double bin) { return bin / usual; }));
    }

    std::size_t species_;
    double slots_;
    double least_swing_;
    bool stochastic_;
    Schema schema_;
};

}  // namespace

ObservableType outliers_observable() {
    return {.name = "outliers",
            .make = make_observable<OutliersObservable>,
            .columns = {{.name = "outlier_realisations",
                         .long_name = "realisations whose record is far from the others'",
                         .type = Column::Type::count,
                         .since = 130}},
            .presence = ObservableType::Presence::for_steady_state,
            .since = 130,
            .needs_steady_state = false};
}

}  // namespace rpswave
