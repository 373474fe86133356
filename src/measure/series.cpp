#include "rpswave/measure/series.hpp"

#include <cmath>

#include "rpswave/measure/unseen.hpp"

namespace rpswave {
namespace {

class SeriesObservable final : public Observable {
public:
    explicit SeriesObservable(const Measurement& measurement)
        : measurement_(measurement),
          species_(measurement.system.species),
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
        const auto densities = densities_of(last_, sums, samples_ - 1);
        for (std::size_t species = 0; species < species_; ++species) {
            row.set("final_density", densities[species], species);
        }
    }

    void report_arrays(const PointSums& sums, Arrays& arrays) const override {
        put_estimates("density_series", densities_of(series_, sums, 0), arrays);
    }

private:
    /// From the sample `first` on.
    std::vector<Estimate> densities_of(const Means& means, const PointSums& sums,
                                       std::size_t first) const {
        auto densities = means.estimates(sums, scale_);
        const auto independent = means.independent_estimates(sums, scale_);
        const RareEvents rare = rare_events_of(means, measurement_, sums);
        for (std::size_t at = 0; at < densities.size(); ++at) {
            const bool is_certain = measurement_.sampling.time(first + at / species_) == 0 &&
                                    !measurement_.starts_at_random;
            if (!is_certain) {
                densities[at] =
                    rare.covering(densities[at], independent[at].error,
                                  unseen_density(measurement_, at % species_, densities[at].value));
            }
        }
        return densities;
    }

    Measurement measurement_;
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
            .needs_cells = false,
            .spoilt_by = spoil_any,
            .headline = {"final_density"}};
}

}  // namespace rpswave
