#include "rpswave/measure/spectrum.hpp"

#include "rpswave/measure/shells.hpp"
#include "rpswave/measure/temporal_contrast.hpp"

namespace rpswave {
namespace {

class SpectrumObservable final : public Observable {
public:
    // By Parseval's theorem, the limits on the settings keep every term within the sums' range.
    explicit SpectrumObservable(const Measurement& measurement)
        : lattice_(measurement.system.lattice),
          species_(measurement.system.species),
          interval_(measurement.sampling.interval),
          band_(measurement.peak_band),
          power_(Means("power",
                       {species_, shell_count(measurement.system.lattice),
                        measurement.sampling.frequencies()},
                       {}, true)
                     .of(Terms::lagged_products)),
          band_power_(
              Means("peak_band", {1},
                    {static_cast<std::int64_t>(band_.first), static_cast<std::int64_t>(band_.end)})
                  .of(Terms::lagged_products)),
          contrast_(measurement) {}

    std::vector<Schema> schemas() const override {
        return {power_.schemas()[0], power_.schemas()[1], band_power_.schemas()[0],
                band_power_.schemas()[1], contrast_.schema()};
    }

    void add(const Realisation& realisation, Tally& tally) override {
        const auto power = realisation.power();
        const std::size_t bins = power.size() / species_;
        double mean = 0;
        for (std::size_t species = 0; species < species_; ++species) {
            for (std::size_t m = band_.first; m < band_.end; ++m) {
                mean += power[species * bins + m] /
                        static_cast<double>(species_ * (band_.end - band_.first));
            }
        }
        tally.add(power_, power);
        tally.add(band_power_, {&mean, 1});
        contrast_.add(realisation.census, tally);
    }

    void report(const PointSums& sums, Row& row) const override {
        contrast_.report(sums, row);
        if (band_.end > band_.first) {
            constexpr double modes_at_zero = 1;
            row.set("peak_power", band_power_.estimates(sums, interval_, {&modes_at_zero, 1})[0]);
        }
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        const auto sizes = Shells(lattice_).sizes;
        std::vector<double> modes;
        for (std::size_t species = 0; species < species_; ++species) {
            modes.insert(modes.end(), sizes.begin(), sizes.end());
        }
        put_estimates("power", power_.estimates(sums, interval_, modes), arrays);
    }

private:
    Lattice lattice_;
    std::size_t species_;
    double interval_;
    Band band_;
    Means power_, band_power_;
    TemporalContrast contrast_;
};

}  // namespace

ObservableType spectrum_observable() {
    auto columns = with_error({"peak_power", "mean power in the peak band at k = 0"});
    std::ranges::copy(
        contrast_columns("temporal_contrast", "highest power at k = 0, over that at omega = 0"),
        std::back_inserter(columns));
    columns.push_back({.name = "temporal_contrast_bias",
                       .long_name = "the part of temporal_contrast_error that is from the sampling",
                       .per_species = true,
                       .since = 130});
    return {.name = "spectrum",
            .make = make_observable<SpectrumObservable>,
            .columns = columns,
            .arrays = array_with_error({"power", "mean periodogram", {"species", "k", "omega"}}),
            .later_sums = {{"spectrum", "peak_band"}},
            .needs_record = true,
            .needs_frequencies = true,
            .spoilt_by = spoil_frequencies,
            .judged_headline = {"mean_variance"}};
}

}  // namespace rpswave
