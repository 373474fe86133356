#include "rpswave/measure/series.hpp"

#include <cmath>

namespace rpswave {
namespace {

class SeriesObservable final : public Observable {
public:
    explicit SeriesObservable(const Measurement& measurement)
        : species_(measurement.system.species),
          samples_(measurement.samples),
          scale_(1 / std::sqrt(measurement.system.slots())),
          last_(Means("final_density", {species_}).with_exact_squares()),
          series_(Means("density_series", {samples_, species_}, {}, true).with_exact_squares()) {}

    std::vector<Schema> schemas() const override {
        return {last_.schemas()[0], last_.schemas()[1], series_.schemas()[0], series_.schemas()[1]};
    }

    void add(const Realisation& realisation, Tally& tally) override {
        std::vector<double> terms(samples_ * species_);
        for (std::size_t species = 0; species < species_; ++species) {
            const auto totals = realisation.census.totals(species);
            for (std::size_t time = 0; time < samples_; ++time) {
                terms[time * species_ + species] = totals[time] * scale_;
            }
        }
        tally.add(series_, terms);
        tally.add(last_, std::span(terms).last(species_));
    }

    void report(const PointSums& sums, Row& row) const override {
        const auto densities = last_.estimates(sums, scale_);
        for (std::size_t species = 0; species < species_; ++species) {
            row.set("final_density", densities[species], species);
        }
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        put_estimates("density_series", series_.estimates(sums, scale_), arrays);
    }

private:
    std::size_t species_, samples_;
    /// It turns a total into a term that scatters by about 1, and that into a density.
    double scale_;
    Means last_, series_;
};

}  // namespace

ObservableType series_observable() {
    return {.name = "series",
            .make = make_observable<SeriesObservable>,
            .columns = with_error(Column{.name = "final_density",
                                         .long_name = "density_series at the last time",
                                         .per_species = true}),
            .arrays = array_with_error(
                {"density_series", "the lattice's mean density", {"time", "species"}}),
            .later_sums = {{"series", "final_density"}},
            .presence = ObservableType::Presence::on_request,
            .needs_steady_state = false,
            .spoilt_by = spoil_any,
            .headline = {"final_density"}};
}

}  // namespace rpswave
