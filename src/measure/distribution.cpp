#include "rpswave/measure/distribution.hpp"

#include <algorithm>
#include <cmath>

#include "rpswave/measure/unseen.hpp"

namespace rpswave {
namespace {

constexpr double most_bins_of_counts = 1025;

class DistributionObservable final : public Observable {
public:
    explicit DistributionObservable(const Measurement& measurement)
        : measurement_(measurement),
          species_(measurement.system.species),
          bins_(measurement.system.slots()),
          last_("final_distribution", {species_, bins_.count}, {}, true),
          throughout_("distribution", {species_, bins_.count}, {}, true) {}

    std::vector<Schema> schemas() const override {
        return {counted_, last_.schemas()[0], last_.schemas()[1], throughout_.schemas()[0],
                throughout_.schemas()[1]};
    }

    void add(const Realisation& realisation, Tally& tally) override {
        const auto bin_of = [&](std::size_t species, double total) {
            // The mean field has fractions.
            return species * bins_.count +
                   std::min(bins_.count - 1, static_cast<std::size_t>((total + 0.5) / bins_.width));
        };
        for (std::size_t species = 0; species < species_; ++species) {
            add_share(bin_of(species, realisation.census.totals(species).back()), 1);
        }
        hand_over(last_, tally);
        for (std::size_t species = 0; species < species_; ++species) {
            // A total often stays as it is, above all once a realisation has ended.
            const auto totals = realisation.census.totals(species);
            for (auto first = totals.begin(); first != totals.end();) {
                const auto end = std::find_if(first, totals.end(),
                                              [&](double total) { return total != *first; });
                add_share(bin_of(species, *first),
                          static_cast<double>(end - first) / static_cast<double>(totals.size()));
                first = end;
            }
        }
        hand_over(throughout_, tally);
        tally.count(counted_, std::array<std::uint64_t, 1>{1});
    }

    void report(const PointSums& /*sums*/, Row& /*row*/) const override {}

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        put_estimates("final_distribution", chances(last_, sums), arrays);
        put_estimates("distribution", chances(throughout_, sums), arrays);
        auto& lows = arrays["bin_low"] = std::vector(measurement_.count_bins, not_a_number);
        for (std::size_t bin = 0; bin < bins_.count; ++bin) {
            lows[bin] = bins_.width * static_cast<double>(bin);
        }
    }

private:
    void add_share(std::size_t bin, double share) {
        terms_.resize(species_ * bins_.count);
        if (terms_[bin] == 0) {
            visited_.push_back(bin);
        }
        terms_[bin] += share;
    }

    void hand_over(const Means& means, Tally& tally) {
        tally.add_sparse(means, terms_, visited_);
        for (const std::size_t bin : visited_) {
            terms_[bin] = 0;
        }
        visited_.clear();
    }

    /// With NaN for the bins that only other points use.
    std::vector<Estimate> chances(const Means& means, const PointSums& sums) const {
        const auto shares = means.estimates(sums);
        const auto independent = means.independent_estimates(sums);
        const RareEvents rare = rare_events_of(means, measurement_, sums);
        std::vector<Estimate> padded(species_ * measurement_.count_bins);
        for (std::size_t at = 0; at < shares.size(); ++at) {
            padded[at / bins_.count * measurement_.count_bins + at % bins_.count] =
                rare.covering(shares[at], independent[at].error, 1);
        }
        return padded;
    }

    Measurement measurement_;
    std::size_t species_;
    CountBins bins_;
    Means last_, throughout_;
    Schema counted_{"distributions", 1, {1}, {0}};  ///< for a summary, which has no sums per bin
    std::vector<double> terms_;
    std::vector<std::size_t> visited_;  ///< the terms that are not 0
};

}  // namespace

CountBins::CountBins(double slots)
    : width(std::ceil((slots + 1) / most_bins_of_counts)),
      count(static_cast<std::size_t>(std::ceil((slots + 1) / width))) {}

ObservableType distribution_observable() {
    std::vector<ArrayDataset> arrays{{"bin_low", "lowest count of the bin", {"bin"}}};
    for (const ArrayDataset& array :
         {ArrayDataset{"final_distribution",
                       "chance of the total count at the last time",
                       {"species", "bin"}},
          ArrayDataset{
              "distribution", "chance of the total count over the record", {"species", "bin"}}}) {
        std::ranges::copy(array_with_error(array), std::back_inserter(arrays));
    }
    return {.name = "distribution",
            .make = make_observable<DistributionObservable>,
            .arrays = arrays,
            .later_sums = {{"distribution", "distributions", 130}},
            .presence = ObservableType::Presence::on_request,
            .since = 130,
            .needs_steady_state = false,
            .needs_cells = false,
            .spoilt_by = spoil_any};
}

}  // namespace rpswave
